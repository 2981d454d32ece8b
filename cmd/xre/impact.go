package main

import (
	"context"

	"github.com/xre/xre/cmd/xre/internal/batch"
	"github.com/xre/xre/cmd/xre/internal/inputs"
	"github.com/xre/xre/cmd/xre/internal/report"
	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/engine"
	"github.com/xre/xre/subtype"
)

// A trial is one of the user's documents, held against the breaks.
type trial struct {
	places  subtype.Places
	failure diag.List
}

// addImpact adds to a result which of the user's documents each break hits.
func (q *compatibility) addImpact(
	ctx context.Context, a *app, e *engine.Engine, found engine.Outcome, r *report.Result,
) {
	if len(q.documents) == 0 {
		return
	}
	r.Impact = &report.Impact{}
	done := 0
	_ = batch.Batch[trial]{ // it fails only if Emit does
		Size: len(q.documents), Workers: a.workers(), Ahead: a.workers(),
		Work: func(i int) trial { return try(ctx, e, found, q.documents[i]) },
		Emit: func(t trial) error {
			done++
			q.progress.Stage("documents", done, len(q.documents))
			if t.failure == nil {
				r.Count(t.places)
			}
			r.Diagnostics = append(r.Diagnostics, t.failure...)
			return nil
		},
	}.Run()
}

func try(ctx context.Context, e *engine.Engine, found engine.Outcome, file inputs.File) (t trial) {
	if file.Problem != nil {
		return trial{failure: diag.List{file.Problem}}
	}
	data, err := inputs.ReadAll(file.Path)
	if err == nil {
		t.places, err = found.Hits(ctx, inputs.DisplayName(file.Path), data, e.Reading)
	}
	t.failure = diag.From(err)
	for _, d := range t.failure {
		d.Outcome = max(d.Outcome, diag.Unchecked) // exit 1 would say that there is a break
	}
	return t
}
