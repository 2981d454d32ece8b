package printer

import (
	"cmp"

	"github.com/xre/xre/xmlbridge"
)

// An expression is named if that saves more than this much text, or keeps the nesting below this height.
const (
	leastNamedSize = 50
	leastSaving    = 120
	maxHeight      = 16
)

// sharing is what is known of an expression's place in the whole file.
type sharing struct {
	uses         int
	size, height int    // roughly, as it will be written
	role         string // a name for it, after where it is first used
	named        *decl  // the declaration that it is the body of, if it is not to be repeated
}

// A sharer names expressions.
type sharer struct {
	*scope
	queue  []*decl
	queued map[*decl]bool
	order  []*expr        // parts before what holds them
	spaces map[string]int // how many elements are in each namespace
}

// share names what is large and used twice, among all that the roots lead to.
// It returns how many elements are in each namespace.
func share(s *scope, roots []*decl) map[string]int {
	sh := &sharer{scope: s, queued: map[*decl]bool{}, spaces: map[string]int{}}
	sh.reach(roots)
	for i := 0; i < len(sh.queue); i++ { // counting adds to the queue
		sh.count(sh.queue[i].body, sh.queue[i].name+"Part")
	}
	for _, d := range sh.queue {
		d.body.named = cmp.Or(d.body.named, d)
	}
	for _, e := range sh.order {
		sh.measure(e)
	}
	for _, e := range sh.order {
		if len(e.notes) > 0 {
			spreadNotes(e.parts[0], e.notes, map[*expr]bool{})
		}
	}
	return sh.spaces
}

func (sh *sharer) reach(decls []*decl) {
	for _, d := range decls {
		d = d.primary()
		if !sh.queued[d] {
			sh.queued[d], sh.queue = true, append(sh.queue, d)
		}
	}
}

func (sh *sharer) count(e *expr, role string) {
	if e.op == opRepeat && e.parts[0].op == opElement && e.uses > 0 {
		sh.count(e.parts[0], role) // a name is better spent on an element than on its repetition
		return
	}
	e.uses++
	if e.uses > 1 {
		return
	}
	e.role = role
	sh.reach(e.decls)
	switch name, single := e.names.Single(); e.op {
	case opAttribute:
		role = stem(e) + "Value"
	case opElement:
		role = stem(e) + "Content"
		if single {
			sh.spaces[name.Space]++
		}
	}
	for _, p := range e.parts {
		sh.count(p, role)
	}
	sh.order = append(sh.order, e)
}

func (sh *sharer) measure(e *expr) {
	const nameSize = 12
	e.size = len(e.text) + len(e.doc) + 2
	if e.op == opRef {
		e.size = nameSize
	}
	_, _, names := e.names.Form()
	for _, n := range names {
		e.size += len(n.Local)
	}
	for _, p := range e.parts {
		if p.named != nil {
			e.size += nameSize
		} else {
			e.size, e.height = e.size+p.size+1, max(e.height, p.height+1)
		}
	}
	switch worthy := e.size >= leastNamedSize && (e.uses-1)*e.size > leastSaving || e.height >= maxHeight; {
	case !worthy:
		e.named = nil
	case e.named == nil || e.named.name == "":
		e.named = &decl{name: sh.nameFor(e), body: e}
	}
}

func (sh *sharer) nameFor(e *expr) string {
	switch part, _, _ := e.counted(); {
	case e.op == opElement,
		e.op == opChoice && e.is(oneItem) && !e.is(isText) && stem(e.parts[0]) == stem(e.parts[len(e.parts)-1]):
		return sh.fresh(stem(e), "Element")
	case part.op == opAttribute:
		return sh.fresh(stem(part)+"Attribute", "")
	}
	return sh.fresh(cmp.Or(e.role, "Part"), "")
}

// stem returns a name for e, after the first element or attribute in it.
func stem(e *expr) string {
	for e.names.IsEmpty() && len(e.parts) > 0 {
		e = e.parts[0]
	}
	if _, _, names := e.names.Form(); len(names) > 0 && e.names.IsFinite() {
		return names[0].Local
	}
	if e.op == opRef && e.decls[0].name != "" {
		return e.decls[0].name
	}
	return "Wildcard"
}

// spreadNotes hands what is said of an element's attributes to the declarations
// that hold them. The first element to say something of an attribute decides.
func spreadNotes(e *expr, notes map[xmlbridge.Name]string, seen map[*expr]bool) {
	if !e.is(hasAttributes) || e.op == opAttribute && e.named == nil || seen[e] {
		return
	}
	seen[e] = true
	d := e.named
	if e.op == opRef {
		d = e.decls[0]
		spreadNotes(d.primary().body, notes, seen)
	}
	if d != nil && d.notes == nil {
		d.notes = notes
	}
	for _, p := range e.parts {
		spreadNotes(p, notes, seen)
	}
}
