package engine

import (
	"context"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/spool"
	"github.com/xre/xre/spec"
	"github.com/xre/xre/transform"
)

// ValidateResult returns why what an edit has made of a document is not valid under a schema, or nil.
func (e *Engine) ValidateResult(ctx context.Context, name string, r transform.Result, s spec.Set) diag.List {
	var text spool.Spool
	defer text.Discard()
	if err := r.Write(&text); err != nil {
		return diag.From(err)
	}
	var faults diag.List
	for _, fault := range e.Check(ctx, name, text.Reader(), s).Findings {
		if fault.Outcome == diag.Holds {
			continue
		}
		d := *fault // a schema shares some of its diagnostics
		if d.Outcome == diag.Fails {
			d.Message = "the result is not valid: " + d.Message
		}
		if d.Location.File == name {
			d.Location.File += " (result)"
		}
		faults = append(faults, &d)
	}
	return faults
}
