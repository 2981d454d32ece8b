// Package keycheck checks what regular types cannot: that IDs and the values
// of XSD keys are unique, and that references to them resolve.
//
// Values are kept as digests, so memory grows with their number and not their length.
package keycheck

import (
	"cmp"
	"hash/maphash"
	"maps"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/xmlbridge"
)

// A Document is the document being read, at its current token.
type Document interface {
	// Position returns where an attribute starts, or the current tag if attr is nil.
	Position(attr *xmlbridge.Attr) diag.Position
	// Site returns the place and path of an attribute, or of the current element if attr is nil.
	Site(attr *xmlbridge.Attr) Site
	Report(*diag.Diagnostic)
	// Errors returns how many have been reported.
	Errors() int
}

// A Site is a place for a diagnostic.
type Site struct {
	Location diag.Location
	Path     string
}

// Errorf returns a diagnostic at s for something that does not hold.
func (s Site) Errorf(code diag.Code, format string, args ...any) *diag.Diagnostic {
	d := diag.New(diag.Fails, code, s.Location, format, args...)
	d.Path = s.Path
	return d
}

// A digest is 128 bits of hash under seeds that no document can know.
// Two of a billion values collide with a chance below 10⁻²⁰.
type digest [2]uint64

var seeds = [2]maphash.Seed{maphash.MakeSeed(), maphash.MakeSeed()}

func digestOf(value []byte) digest {
	return digest{maphash.Bytes(seeds[0], value), maphash.Bytes(seeds[1], value)}
}

// A spot is a position without a pointer, so that the collector need not read the tables.
type spot struct{ file, line, column int32 }

// files numbers the files of one document.
type files struct {
	names   []string
	numbers memo.Map[string, int32]
}

func (f *files) spot(p diag.Position) spot {
	if last := len(f.names) - 1; last >= 0 && f.names[last] == p.File {
		return spot{int32(last), int32(p.Line), int32(p.Column)}
	}
	n := f.numbers.Of(p.File, func(name string) int32 {
		f.names = append(f.names, name)
		return int32(len(f.names) - 1)
	})
	return spot{n, int32(p.Line), int32(p.Column)}
}

func (f *files) position(s spot) diag.Position {
	return diag.Position{File: f.names[s.file], Line: int(s.line), Column: int(s.column)}
}

// A reference is the first use of a value that has not been defined yet.
type reference struct {
	order int
	value string // as messages show it
	at    spot
	site  *Site
}

// maxSites bounds the waiting references that keep their source line and path.
// Any others are reported by position alone.
const maxSites = 10_000

// references wait for their values.
type references struct {
	waiting map[digest]reference
	added   int
}

func (r *references) has(d digest) bool {
	_, ok := r.waiting[d]
	return ok
}

func (r *references) add(d digest, value string, at spot, site func() Site) {
	if r.waiting == nil {
		r.waiting = map[digest]reference{}
	}
	ref := reference{order: r.added, value: value, at: at}
	if len(r.waiting) < maxSites {
		ref.site = new(site())
	}
	r.waiting[d] = ref
	r.added++
}

// inOrder returns the references that still wait, each with a site.
func (r *references) inOrder(f *files) []reference {
	refs := slices.SortedFunc(maps.Values(r.waiting), func(a, b reference) int { return cmp.Compare(a.order, b.order) })
	for i, ref := range refs {
		if ref.site == nil {
			refs[i].site = &Site{Location: diag.Location{Position: f.position(ref.at)}}
		}
	}
	return refs
}
