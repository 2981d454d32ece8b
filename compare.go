package xre

import (
	"context"
	"os"

	"github.com/beevik/etree"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/engine"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype"
	"github.com/xre/xre/xmlbridge"
)

// CompareOptions say how two schemas are compared. A nil *CompareOptions is the zero value.
type CompareOptions struct {
	// Forward asks whether new documents are valid under the old schema, in place of the reverse.
	Forward bool
	// NoXSI leaves out the documents that have an xsi: attribute.
	NoXSI bool
	// NoWildcards leaves out those that put something in an xs:any or xs:anyAttribute.
	NoWildcards bool
	// Namespaces maps each namespace that the new version renames to its new name.
	Namespaces map[string]string
	// OldCatalogs and NewCatalogs are for one side, before those that it was loaded with. Of the
	// latter, each side prefers its own folder tree's; if one leads it into the other's, nothing is proved.
	OldCatalogs, NewCatalogs []string
	// Accept holds the identifiers of breaks and undecided items that are intended, which are then left out.
	Accept []string
	// Documents are files to hold against the breaks, for [Break.Hits].
	Documents []string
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
	// WildcardOnly is set if only a document that puts something in a wildcard can show the break.
	WildcardOnly bool
	// Renamed is what the other version most likely calls the element or attribute, if a name stands out.
	Renamed string

	hits *[]diag.Position // a pointer, so that breaks can be compared
}

// Hits returns the places in [CompareOptions.Documents] at which the break applies.
func (b Break) Hits() []diag.Position { return *orZero(b.hits) }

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
	question.NoWildcards = options.NoWildcards
	report := question.Breaks(subtype.New(ctx, store, subtype.Options{MaxGoals: options.MaxGoals}), sides[0], sides[1])
	hits, err := older.hits(ctx, report, options.Documents)
	if err != nil {
		return nil, failure(ctx, diag.From(err))
	}
	var breaks []Break
	for _, b := range report.Breaks {
		breaks = append(breaks, Break{
			ID: b.ID, Message: b.Message, AtRisk: b.Affects, Old: b.Old.Position, New: b.New.Position,
			XSIOnly: b.XSI, WildcardOnly: b.Wildcard, Witness: b.Witness.Etree(),
			Renamed: b.Details().RenamedTo, hits: new(hits[b.ID]),
		})
	}
	for _, d := range report.Undecided {
		if b, identified := report.Possible[d]; identified {
			d.Notes = append(d.Notes, diag.Note{Message: "its identifier is " + b.ID})
		}
	}
	return breaks, failure(ctx, report.Undecided)
}

// hits holds some files against the breaks. It reads them as s would.
func (s *Schema) hits(ctx context.Context, found engine.Outcome, paths []string) (subtype.Places, error) {
	all := subtype.Places{}
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			return nil, xmlbridge.Unreadable(path, err)
		}
		places, err := found.Hits(ctx, path, data, s.engine.Reading)
		if err != nil {
			return nil, err
		}
		for id, at := range places {
			all[id] = append(all[id], at...)
		}
	}
	return all, nil
}
