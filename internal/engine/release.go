package engine

import (
	"context"
	"maps"

	"github.com/xre/xre/subtype"
	"github.com/xre/xre/xmlbridge"
)

// A Step is the part of a version number that a change calls to be raised.
type Step string

// The steps.
const (
	Major       Step = "major" // some documents break, whether or not that is intended
	Minor       Step = "minor" // none do, and the new schema allows more, or is not proved not to
	Patch       Step = "patch" // both accept the same documents
	UnknownStep Step = "undecided"
)

// A Release is what release notes say besides the breaks.
type Release struct {
	// Additions are what the new schema allows and the old did not. They are the breaks of the forward direction.
	Additions []subtype.Break
	Partial   bool // there may be more of them
	Step      Step
}

func (q Compatibility) release(backward, forward subtype.Report) *Release {
	r := &Release{Additions: forward.Breaks, Partial: len(forward.Undecided) > 0, Step: Patch}
	switch {
	case len(backward.Breaks) > 0, q.Forward && len(r.Additions) > 0:
		r.Step = Major
	case len(backward.Undecided) > 0, q.Forward && r.Partial:
		r.Step = UnknownStep
	case len(r.Additions) > 0, r.Partial:
		r.Step = Minor
	}
	return r
}

// Hits returns where in a document, which may be gzipped, each break applies. It is safe for concurrent use.
func (o Outcome) Hits(ctx context.Context, name string, data []byte, opts xmlbridge.Options) (subtype.Places, error) {
	data, _, err := xmlbridge.Unpack(name, data, opts)
	if err != nil {
		return nil, err
	}
	all := subtype.Places{}
	for _, r := range o.reports {
		places, err := r.Hits(ctx, name, data, opts)
		if err != nil {
			return nil, err
		}
		maps.Copy(all, places)
	}
	return all, nil
}
