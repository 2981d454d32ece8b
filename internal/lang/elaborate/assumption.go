package elaborate

import (
	"github.com/xre/xre/internal/lang/ast"
	"github.com/xre/xre/internal/wildcard"
	"github.com/xre/xre/retype"
)

// A narrower takes from a term the values that break one assumption. All imports of a loader
// share it, so types that are the same without the assumption are the same with it.
type narrower func(*retype.Term) *retype.Term

// assuming returns an import with just the given assumptions.
func (l *Loader) assuming(imported Imported, without ast.Assumption) Imported {
	imported.narrowers = nil
	for _, a := range ast.Assumptions {
		if without&a != 0 {
			imported.narrowers = append(imported.narrowers, l.narrowers.Of(a, l.newNarrower))
		}
	}
	return imported
}

func (l *Loader) newNarrower(a ast.Assumption) narrower {
	if a == ast.NoXSIType {
		return l.store.WithoutVariants()
	}
	return wildcard.Remover(l.store)
}

// Narrow returns the values of some imported elements that keep to the import's assumptions.
func (i Imported) Narrow(elements *retype.Term) *retype.Term {
	for _, narrow := range i.narrowers {
		elements = narrow(elements)
	}
	return elements
}

// narrowContent is Narrow for a named type. That is what some element may hold, so its own wildcards go too.
func (i Imported) narrowContent(store *retype.Store, t *retype.Term) *retype.Term {
	if len(i.narrowers) == 0 || t == retype.Never {
		return t
	}
	return i.Narrow(store.Element(retype.AnyName(), t)).Element().Content().Type
}

// Assuming returns m as it would be if each import, at any depth, had the assumptions that a function
// gives for it. It reads no file, and changes nothing of m, so it is safe for concurrent use.
func (m *Module) Assuming(without func(*ast.Import) ast.Assumption) *Module {
	l := &Loader{store: m.store, relations: m.relations}
	again := map[*Module]*Module{}
	for _, old := range m.Modules {
		fresh := newModule(l, old.File)
		for _, decl := range old.File.Imports {
			imported := old.Imports[decl.Name]
			if module := again[imported.Module]; module != nil {
				imported = Imported{Schema: module.Schema, Module: module}
			}
			fresh.Imports[decl.Name] = l.assuming(imported, without(decl))
		}
		fresh.declare()
		again[old], l.Modules = fresh, append(l.Modules, fresh)
	}
	return again[m]
}
