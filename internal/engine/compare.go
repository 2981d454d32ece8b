package engine

import (
	"context"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype"
)

// Checker returns a checker for the types that e loads.
func (e *Engine) Checker(ctx context.Context) *subtype.Checker {
	return subtype.New(ctx, e.Loader.Store, subtype.Options{MaxGoals: e.MaxGoals})
}

// WithStart returns a copy of s that has another start type.
func WithStart(s *retype.Schema, start *retype.Term) *retype.Schema {
	changed := *s
	changed.Start = start
	return &changed
}

// WithoutXSI returns the documents of s that have no xsi: attribute.
func WithoutXSI(s *retype.Schema) *retype.Schema { return WithStart(s, s.Store.WithoutXSI(s.Start)) }
