package xre

import (
	"context"

	"github.com/beevik/etree"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/engine"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype"
)

// CompareOptions say how two schemas are compared. A nil *CompareOptions is the zero value.
type CompareOptions struct {
	// Forward asks whether new documents are valid under the old schema, in place of the reverse.
	Forward bool
	// NoXSI leaves out the documents that have an xsi: attribute.
	NoXSI bool
	// Namespaces maps each namespace that the new version renames to its new name.
	Namespaces map[string]string
	// OldCatalogs and NewCatalogs are for one side, before those that it was loaded with. Of the
	// latter, each side prefers its own folder tree's; if one leads it into the other's, nothing is proved.
	OldCatalogs, NewCatalogs []string
	// Accept holds the identifiers of breaks and undecided items that are intended, which are then left out.
	Accept []string
	// MaxGoals bounds the work. Zero is the default.
	MaxGoals int
}

// A Break is one change that makes valid documents invalid.
type Break struct {
	ID       string // stays the same while other parts of the schemas change
	Message  string // what changed
	AtRisk   string // which documents it breaks
	Old, New diag.Position
	// XSIOnly is set if only a document with an xsi: attribute can show the break.
	XSIOnly bool
	// Witness is a smallest document that one schema accepts and the other rejects.
	// If that has over 10,000 nodes, comments with counts stand for its repetitions.
	// A tree cannot hold a reference to an entity, so one is there as a text.
	Witness *etree.Document
}

// Compare lists every independent change that makes a document of the old schema invalid under
// the new one. The schemas may be in different languages.
//
// No breaks and no error is a proof that there is no such document. With an error the
// question is undecided: the breaks returned are real, but there may be more.
func Compare(ctx context.Context, older, newer *Schema, options *CompareOptions) ([]Break, error) {
	options = orZero(options)
	store := retype.NewStore()
	var sides [2]*retype.Schema
	schemas, catalogs := [2]*Schema{older, newer}, [2][]string{options.OldCatalogs, options.NewCatalogs}
	for i, s := range schemas {
		loaded, err := s.against(ctx, schemas[1-i], catalogs[i])
		if err != nil {
			return nil, failure(ctx, diag.From(err))
		}
		sides[i] = engine.WithStart(loaded, store.Import(loaded.Start))
		sides[i].Store, sides[i].Globals, sides[i].Types = store, nil, nil
	}
	question := engine.Compatibility{NoXSI: options.NoXSI, Namespaces: options.Namespaces, Accept: options.Accept}
	question.Backward, question.Forward = !options.Forward, options.Forward
	report := question.Breaks(subtype.New(ctx, store, subtype.Options{MaxGoals: options.MaxGoals}), sides[0], sides[1])
	var breaks []Break
	for _, b := range report.Breaks {
		witness := b.Witness.Etree()
		breaks = append(breaks, Break{b.ID, b.Message, b.Affects, b.Old.Position, b.New.Position, b.XSI, witness})
	}
	for _, d := range report.Undecided {
		if b, identified := report.Possible[d]; identified {
			d.Notes = append(d.Notes, diag.Note{Message: "its identifier is " + b.ID})
		}
	}
	return breaks, failure(ctx, report.Undecided)
}
