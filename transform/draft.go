package transform

import (
	"cmp"
	"context"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/transform/internal/draft"
)

// A Version is a schema as a draft is to import it.
type Version struct {
	Import string // the path in its declaration
	Type   string // the name of a type in it, unless its start type is meant
	// Root, unless it is nil, is the schema narrowed to the roots that documents may have.
	Root *retype.Schema
}

func (v Version) forDraft() draft.Version {
	version := draft.Version{Import: v.Import, Type: v.Type}
	if v.Root != nil {
		version.AreGlobal = v.Root.Language == retype.XSD || v.Root.Language == retype.DTD
		for _, e := range v.Root.Start.First() {
			version.Roots = version.Roots.Union(e.Names())
		}
	}
	return version
}

// A Draft is a migration that is well typed, and that loses no data. Where a person must choose, it stops with a TODO.
type Draft struct {
	Text    string
	Program *Program
	// Repaired are the breaks that it mends, in words, and Choices those that it stops at.
	Repaired, Choices []string
	// Without is what it assumes of documents, as its import has that, or "".
	Without string
}

// NewDraft writes the migration between two versions, for a file with a name. The map has the
// new name of any namespace that has one. Those that the schemas make plain may be left out.
func NewDraft(
	ctx context.Context, name string, older, newer Version, namespaces map[string]string, o Options,
) (*Draft, diag.List) {
	o.Store, o.Unproved = cmp.Or(o.Store, retype.NewStore()), false
	d, faults := draft.Write(ctx, draft.Request{
		Name: name, Old: older.forDraft(), New: newer.forDraft(), Namespaces: namespaces,
		Store: o.Store, Importer: o.Import, MaxGoals: o.MaxGoals,
	})
	if d == nil {
		return nil, faults
	}
	program, faults := Compile(ctx, name, []byte(d.Text), o)
	if program == nil {
		return nil, faults
	}
	return &Draft{d.Text, program, d.Repaired, d.Choices, d.Without.String()}, nil
}
