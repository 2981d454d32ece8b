package eval

import (
	"context"
	"io"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/xmlbridge"
)

// blame returns what is wrong with a document that has faults under the type of the input. If it would be valid
// without the program's assumptions, that is the first place at which it breaks each of them.
func (p *Program) blame(ctx context.Context, in input, faults diag.List) diag.List {
	if len(p.source.Assumptions) == 0 {
		return faults
	}
	if own := in.faults(ctx, p.source.Unassumed()); own.Err() != nil {
		return own
	}
	var broken diag.List
	for _, a := range p.source.Assumptions {
		for _, fault := range in.faults(ctx, a.Alone()) {
			if fault.Outcome == diag.Fails {
				d := diag.New(diag.Fails, "broken-assumption", fault.Location, "%s", a.Breach)
				d.Path = fault.Path
				d.Hint = "to take such documents, remove that word, and mend what `xre check` then finds"
				broken = append(broken, d.WithNote(a.At.Position(), "the program assumes it here"))
				break
			}
		}
	}
	if broken == nil {
		return faults
	}
	return broken
}

func (in input) faults(ctx context.Context, schema *retype.Schema) diag.List {
	validator, s := pdmatch.NewValidator(schema), xmlbridge.NewScanner(in.reading)
	if in.file == nil {
		s.ResetBytes(in.name, in.data)
	} else {
		s.Reset(in.name, io.NewSectionReader(in.file, 0, in.file.Size()))
	}
	faults := validator.Validate(ctx, s)
	if faults.Err() == nil {
		return nil
	}
	return in.inOwnFiles(ctx, validator, faults)
}
