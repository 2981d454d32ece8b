package printer

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/lang/format"
	"github.com/xre/xre/retype"
)

// File returns a file whose start type equals t.
func File(t *retype.Term, from []*retype.Schema) string {
	b := newBuilder(newScope(from, true), from)
	for _, d := range b.decls {
		d.doc = "" // of a type that may have been narrowed around it
	}
	return b.file(t, nil).String()
}

// Convert returns a schema as a file: all of it for its own start type, and otherwise what start needs.
func Convert(s *retype.Schema, start *retype.Term) string {
	schemas := []*retype.Schema{s}
	b := newBuilder(newScope(schemas, true), schemas)
	b.left = newOmissions(s, start, b.byName)
	var wanted []*decl
	if start == s.Start {
		wanted = slices.DeleteFunc(slices.Clone(b.decls), func(d *decl) bool { return !worthKeeping(d, s.Language) })
	}
	if len(s.Globals) > 1 && start == s.Store.Choice(s.Globals...) {
		b.built[start] = b.anyGlobal(s)
	}
	f := b.file(start, wanted)
	isUnused := func(d *decl) bool { return f.texts[d] == "" && start == s.Start }
	return header(s, b.left.list(len(lists.Filter(b.decls, isUnused)))) + f.String()
}

// anyGlobal lists the global elements by their own names, not by the groups that they happen to make up.
func (b *builder) anyGlobal(s *retype.Schema) *expr {
	globals := lists.Map(b.decls[len(s.Types):], func(d *decl) *expr { return b.ref(d) })
	return b.choice(globals...)
}

// worthKeeping reports whether to write a declaration that nothing refers to. Grammars
// for customising have hundreds of names that are empty, or the same as another. Terms
// do not tell where those were used, so a reader could change them to no effect.
func worthKeeping(d *decl, language retype.Language) bool {
	isDistinct := d.sameAs == nil && d.term != retype.Empty && d.term != retype.Never
	return language == retype.XSD || language == retype.XRE || isDistinct
}

func header(s *retype.Schema, leftOut []string) string {
	var w writer
	text := "Converted from " + filepath.Base(s.File) + ".\n\n" + s.Doc + "\n\n"
	if len(leftOut) == 0 {
		text += "Nothing that affects a document was left out."
	} else {
		text += "Left out:\n- " + strings.Join(leftOut, "\n- ")
	}
	w.commentLines(text, false)
	return w.out.String() + "\n"
}

// A file is a set of declarations that have been written.
type file struct {
	prefixes *prefixes
	roots    []*decl // those that have a place of their own, in order
	texts    map[*decl]string
	needs    map[*decl][]*decl
}

// file writes a start type, which may be nil, the wanted declarations, and all that they need.
func (b *builder) file(start *retype.Term, wanted []*decl) *file {
	f := &file{prefixes: b.prefixes, texts: map[*decl]string{}, needs: map[*decl][]*decl{}}
	if start != nil {
		f.roots = append(f.roots, &decl{body: b.term(start)})
	}
	for _, d := range wanted {
		b.mention(d)
	}
	b.finish()
	queue := slices.Concat(f.roots, wanted)
	b.prefixes.chooseDefault(share(b.scope, queue))
	for i := 0; i < len(queue); i++ {
		if _, done := f.texts[queue[i]]; !done {
			f.spell(queue[i])
			queue = append(queue, f.needs[queue[i]]...)
		}
	}
	f.roots = append(f.roots, inSourceOrder(b.decls)...)
	return f
}

func inSourceOrder(decls []*decl) []*decl {
	byOffset := func(a, b *decl) int { return a.place.Offset - b.place.Offset }
	sourceOf := func(d *decl) *diag.Source { return d.place.Source }
	bySource := lists.GroupBy(slices.SortedStableFunc(slices.Values(decls), byOffset), sourceOf)
	sources := lists.Distinct(lists.Map(decls, sourceOf))
	return lists.FlatMap(sources, func(s *diag.Source) []*decl { return bySource[s] })
}

func (f *file) spell(d *decl) {
	body := d.primary().body
	w := writer{speller: speller{prefixes: f.prefixes, owner: d, body: body, notes: d.primary().notes}}
	if d.sameAs != nil && body.size >= leastNamedSize {
		body = &expr{op: opRef, decls: []*decl{d.sameAs}}
	}
	if d.name == "" {
		w.body = nil
		w.declaration("start", body)
	} else {
		// What is said of a type's one element or attribute is said of the type.
		doc := d.doc
		if part, _, _ := body.counted(); w.comment(part) != "" {
			if own := w.comment(part); strings.HasPrefix(own, doc) {
				doc, w.explained = own, part
			}
		}
		w.commentLines(doc, true)
		w.declaration("type "+d.name+" =", body)
	}
	f.texts[d], f.needs[d] = w.out.String(), w.needs
}

// String writes the declarations. One that the schema did not name follows the first that needs it.
func (f *file) String() string {
	var blocks []string
	if lines := f.prefixes.declarations(); len(lines) > 0 {
		blocks = append(blocks, strings.Join(lines, "\n")+"\n")
	}
	placed := map[*decl]bool{}
	var place func(*decl)
	place = func(d *decl) {
		text, written := f.texts[d]
		if !written || placed[d] {
			return
		}
		placed[d], blocks = true, append(blocks, text)
		for _, needed := range f.needs[d] {
			if needed.original == "" {
				place(needed)
			}
		}
	}
	for _, d := range f.roots {
		place(d)
	}
	var out strings.Builder
	for i, block := range blocks {
		// One-line types stand together.
		if i > 0 && (!isOneLineType(block) || !isOneLineType(blocks[i-1])) {
			out.WriteString("\n")
		}
		out.WriteString(strings.TrimSuffix(block, "\n") + "\n")
	}
	return out.String()
}

func isOneLineType(block string) bool {
	return strings.HasPrefix(block, "type ") && !strings.Contains(block, "\n") && width(block) <= format.LineWidth
}
