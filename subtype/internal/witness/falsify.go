package witness

import (
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/document"
	"github.com/xre/xre/subtype/internal/hedge"
	"github.com/xre/xre/subtype/internal/identity"
)

// maxTrials bounds the documents that are validated for one obligation.
const maxTrials = 200

// Falsify returns the first trial of an obligation that the left schema accepts and that constraint rejects, or nil.
func (c *Verifier) Falsify(o identity.Obligation, note string) *Document {
	if o.Test != nil {
		return c.climbing().falsifyTest(o, note)
	}
	tried := 0
	for wish := range o.Trials {
		if tried == maxTrials || c.ctx.Err() != nil {
			break
		}
		v := c.Grant(wish)
		if v == nil || v.Nodes > document.MaxNodes {
			continue
		}
		tried++
		// The plainest values are all alike, so a reference may find its target by chance.
		for _, v := range []*hedge.Value{v, varied(v)} {
			if x, err := c.confirm(v, note, Breaking(o)); err == nil && x.Rejection != nil {
				return x
			}
		}
	}
	return nil
}

// varied returns v with another value in each text and attribute that is not pinned.
func varied(v *hedge.Value) *hedge.Value {
	return v.Replace(func(part *hedge.Value) *hedge.Value {
		changed := *part
		switch {
		case part.Kind == hedge.KindElement:
			changed.First = varied(part.First)
		case !part.Pinned:
			samples := append([]datatype.Example{part.Example}, part.Type.Samples(2)...)
			changed.Example = samples[len(samples)-1]
		}
		return &changed
	})
}

// Breaking returns a test for the faults that the constraint of an obligation gives.
func Breaking(o identity.Obligation) func(*diag.Diagnostic) bool {
	return func(d *diag.Diagnostic) bool {
		switch {
		case o.Selects:
			return d.Code != "failed-assertion"
		case o.Test != nil:
			return pointsAt(d, o.Test.Place)
		case o.Key != nil:
			return pointsAt(d, o.Key.Place)
		case d.Code == "unknown-id":
			return o.Lost || o.Role&datatype.RoleIDRef != 0
		case d.Code == "duplicate-id" || d.Code == "second-id":
			return !o.Lost && o.Role&datatype.RoleID != 0
		}
		return d.Code == "invalid-value" && o.Role&datatype.RoleEntity != 0
	}
}

func pointsAt(d *diag.Diagnostic, at diag.Place) bool {
	return slices.ContainsFunc(d.Notes, func(n diag.Note) bool { return n.Position == at.Position() })
}
