package lex

import (
	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/memory"
	"github.com/xre/xre/xmlbridge/internal/charset"
	"github.com/xre/xre/xmlbridge/internal/resolve"
)

// An Entity is what a lexer needs of an entity: its replacement text, or where to find that.
type Entity struct {
	Name               string // "" for the external subset
	Place              diag.Place
	PublicID, SystemID string

	Text      []byte // the replacement text of an internal entity
	InFile    bool   // it is an external entity
	Parameter bool
	Base      string // the file that declares it
	Trusted   bool   // no document had a say in its text
}

// String returns the reference to e, such as "&name;".
func (e *Entity) String() string {
	switch {
	case e.Name == "":
		return "the DTD"
	case e.Parameter:
		return "%" + e.Name + ";"
	}
	return "&" + e.Name + ";"
}

// Push starts to read an entity whose reference, at an offset, has just been read.
func (l *Lexer) Push(e *Entity, reference, depth int) {
	if l.open[e] { // WFC: No Recursion
		Bail(l.ErrorAt(reference, CodeEntity, "the entity %s refers to itself", e))
	}
	if limit := max(l.Opts.MaxDepth, DefaultMaxDepth); len(l.Inputs) > limit {
		Bail(l.TooDeep(reference, "entities", limit))
	}
	l.serial++
	next := input{Buf: e.Text, Entity: e, Reference: reference, Depth: depth, Serial: l.serial, Trusted: e.Trusted}
	if e.InFile {
		f := l.load(e, reference)
		next.Buf, next.Source, next.File, next.Trusted = f.source.Text, f.source, f.source.Name, f.trusted
	}
	l.Spend(len(next.Buf), reference)
	l.enter(next)
	if e.InFile {
		l.ReadXMLDecl(false)
	}
}

func (l *Lexer) enter(next input) {
	n := len(l.Inputs)
	if n == cap(l.Inputs) || l.Inputs[:n+1][n] == nil {
		l.Inputs = append(l.Inputs, new(input))
	}
	l.Inputs = l.Inputs[:n+1]
	l.In = l.Inputs[n]
	*l.In = next
	if l.open == nil {
		l.open = map[*Entity]bool{}
	}
	l.open[next.Entity] = true
}

// Pop leaves the innermost entity.
func (l *Lexer) Pop() {
	l.open[l.In.Entity] = false
	l.Inputs = l.Inputs[:len(l.Inputs)-1]
	l.In = l.Inputs[len(l.Inputs)-1]
}

// TooDeep returns the error for a limit on nesting.
func (l *Lexer) TooDeep(offset int, what string, limit int) *diag.Diagnostic {
	d := l.ErrorAt(offset, CodeDepthLimit, "%s are nested more than %d deep", what, limit)
	d.Outcome = diag.Undecided
	return d.WithHint("raise the limit with --max-depth")
}

// Spend counts bytes that the DTD adds to the document.
func (l *Lexer) Spend(size, offset int) {
	l.Expanded += int64(size)
	if l.Overspent() {
		Bail(l.TooLarge(l.LocateIn(len(l.Inputs)-1, offset, true)))
	}
}

// Hold stops if expansion has added more than can be kept under a cap on memory. The limit on
// expansion grows with the input, which is safe only for what is streamed. A tree takes some five
// bytes for one of markup, and growing it takes several times that.
func (l *Lexer) Hold(added int64, offset int) {
	if added > memory.Room/32 {
		Bail(memory.OverCap(l.LocateIn(len(l.Inputs)-1, offset, true), "what the entities add here"))
	}
}

// expansionRatio is how many times the input may be added to it, besides the limit on expansion.
const expansionRatio = 100

// Overspent reports whether expansion has added more than its limit.
func (l *Lexer) Overspent() bool {
	return l.Expanded > l.Opts.MaxExpansion &&
		l.Expanded-expansionRatio*(l.Doc.InputSize()+l.FileSize) > l.Opts.MaxExpansion
}

// TooLarge returns the error for the limit on expansion.
func (l *Lexer) TooLarge(at diag.Location) *diag.Diagnostic {
	return tooLarge(at, "entities, defaults and inclusions add", l.Opts.MaxExpansion)
}

func tooLarge(at diag.Location, cause string, limit int64) *diag.Diagnostic {
	return diag.New(diag.Undecided, codeExpansionLimit, at,
		"%s more than %d bytes plus %d times the input", cause, limit, expansionRatio).
		WithHint("raise the limit with --max-expansion")
}

// An entityFile is the text of an external entity.
type entityFile struct {
	source  *diag.Source
	trusted bool
}

// ResolveEntity returns the path of an external entity, whose reference is at an offset.
func (l *Lexer) ResolveEntity(e *Entity, reference int) string {
	ref := resolve.Reference{URI: e.SystemID, PublicID: e.PublicID, Base: e.Base}
	path, err := l.Resolver.Resolve(resolve.Request{Reference: ref, External: true, Tainted: !e.Trusted})
	if err != nil {
		d := diag.From(err)[0]
		if d.Location.File == "" {
			d.Location = l.LocateIn(len(l.Inputs)-1, reference, true)
		}
		Bail(d)
	}
	return path
}

func (l *Lexer) load(e *Entity, reference int) *entityFile {
	if f := l.files[e]; f != nil {
		return f
	}
	if l.files == nil {
		l.files, l.Paths = map[*Entity]*entityFile{}, map[string]*entityFile{}
	}
	path := l.ResolveEntity(e, reference)
	if l.Paths[path] == nil {
		data, err := l.Resolver.ReadFile(path)
		if err != nil {
			Bail(err)
		}
		l.Paths[path] = &entityFile{l.decodeEntity(path, data), l.Resolver.IsVouched(path)}
		l.FileSize += int64(len(data))
	}
	l.files[e] = l.Paths[path]
	return l.files[e]
}

// Preload gives the text of an external entity that has been read already.
func (l *Lexer) Preload(e *Entity, path string, data []byte) {
	l.Doc.Is11 = charset.IsXML11(data) // there is no document to say
	l.files, l.Paths = map[*Entity]*entityFile{e: {source: l.decodeEntity(path, data)}}, map[string]*entityFile{}
	l.FileSize = int64(len(data))
}
