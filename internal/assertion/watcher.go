package assertion

import (
	"slices"

	"github.com/xre/xre/internal/base/memory"
	"github.com/xre/xre/internal/xpath/xdm"
	"github.com/xre/xre/xmlbridge"
)

// A Watcher checks the rules of the elements in one document, as they stream by. It holds an element in memory only
// if a test looks inside it, and forgets that at its end tag.
type Watcher struct {
	Budget

	records   []xdm.Record
	typings   []typing // one for each record
	open      []openElement
	holding   int // how many of them are held
	inherited []Attribute
	text      []byte // since the last tag
	trees     xdm.Assembler
}

// A Tag is a start tag.
type Tag struct {
	Name       *xmlbridge.Symbol
	Attributes []Attribute // with their defaults
	Prefixes   map[string]string
	File       string
}

// An Attribute is one of a [Tag].
type Attribute struct {
	Name  *xmlbridge.Symbol
	Value string
}

type typing struct {
	simple   *SimpleType
	prefixes map[string]string
	holds    Variety
}

// An openElement is one that is held, or that has attributes to hand down.
type openElement struct {
	depth     int
	record    int // negative unless it is held
	inherited int // the length of that list before it
	file      string
}

// Busy reports whether w must be shown every end tag.
func (w *Watcher) Busy() bool { return len(w.open) > 0 }

// Holding reports whether w must be shown every start tag and every text.
func (w *Watcher) Holding() bool { return w.holding > 0 }

// bytesPerRecord is about what a held node takes, once it is in a tree and the heap has room to collect in.
const bytesPerRecord = 400

// Full reports whether what is held has outgrown the memory that a cap leaves.
func (w *Watcher) Full() bool {
	return int64(len(w.records))*bytesPerRecord+int64(cap(w.text))*4 > memory.Room
}

// Select returns the alternative of a table that applies to a tag, which has no defaults yet (§3.12.4).
// If a test cannot be finished, it returns that.
func (w *Watcher) Select(t *Table, tag Tag) (alternative int, unfinished *Failure) {
	for _, a := range slices.Backward(w.inherited) {
		if !slices.ContainsFunc(tag.Attributes, func(own Attribute) bool { return own.Name.Name == a.Name.Name }) {
			tag.Attributes = append(tag.Attributes, a)
		}
	}
	from := w.record(tag, &Rules{})
	defer w.forget(from)
	node := w.tree(from, tag.File)
	for i, test := range t.Tests {
		if failure := test.try(w.Budget, node, nil); failure == nil || failure.Limit != nil {
			return i, failure
		}
	}
	return len(t.Tests), nil
}

// Start takes the start tag of an element at a depth. Its rules may be nil. If they are not final, those that
// are given to End may be others. It reports whether the element is held. If not, it can be checked at once.
func (w *Watcher) Start(depth int, tag Tag, r *Rules, final bool) (held bool) {
	e := openElement{depth: depth, record: -1, inherited: len(w.inherited), file: tag.File}
	held = w.Holding() || r.needsContent() || !final
	if held {
		w.endText()
		e.record = w.record(tag, r)
		w.holding++
	}
	for _, a := range tag.Attributes {
		if r != nil && slices.Contains(r.Inheritable, a.Name.Name) {
			w.inherited = append(w.inherited, a)
		}
	}
	if held || len(w.inherited) > e.inherited {
		w.open = append(w.open, e)
	}
	return held
}

// CheckTag returns the assertions that an element fails which is not held.
func (w *Watcher) CheckTag(tag Tag, r *Rules) []*Failure {
	if len(r.own()) == 0 {
		return nil
	}
	from := w.record(tag, r)
	defer w.forget(from)
	return w.check(from, tag.File, r)
}

// Text takes a chunk of text in a held element.
func (w *Watcher) Text(chunk []byte) { w.text = append(w.text, chunk...) }

// End takes the end tag of an element, with the default for its text if that applies. It returns the tests among
// the rules that the element fails.
func (w *Watcher) End(depth int, r *Rules, defaultText string) (failures []*Failure) {
	if !w.Busy() || w.open[len(w.open)-1].depth != depth {
		return nil
	}
	e := w.open[len(w.open)-1]
	w.open, w.inherited = w.open[:len(w.open)-1], w.inherited[:e.inherited]
	if e.record < 0 {
		return nil
	}
	w.text = append(w.text, defaultText...)
	w.endText()
	w.records[e.record].Size = int32(len(w.records) - e.record)
	if r.Asserts() {
		failures = w.check(e.record, e.file, r)
	}
	w.holding--
	if !w.Holding() {
		w.forget(0)
	}
	return failures
}

// record adds a start tag, and returns where.
func (w *Watcher) record(tag Tag, r *Rules) int {
	if r == nil {
		r = &Rules{}
	}
	from := len(w.records)
	element := xdm.Record{Kind: xdm.ElementNode, Name: tag.Name, Size: int32(1 + len(tag.Attributes))}
	w.add(element, typing{r.Text, tag.Prefixes, r.Holds})
	for _, a := range tag.Attributes {
		attribute := xdm.Record{Kind: xdm.AttributeNode, Name: a.Name, Value: a.Value, Size: 1}
		w.add(attribute, typing{simple: r.Attributes[a.Name.Name], prefixes: tag.Prefixes})
	}
	return from
}

func (w *Watcher) add(r xdm.Record, t typing) {
	w.records, w.typings = append(w.records, r), append(w.typings, t)
}

func (w *Watcher) endText() {
	if len(w.text) > 0 {
		w.add(xdm.Record{Kind: xdm.TextNode, Value: string(w.text), Size: 1}, typing{})
		w.text = w.text[:0]
	}
}

func (w *Watcher) forget(from int) { w.records, w.typings = w.records[:from], w.typings[:from] }

// check tries the element whose records are the last, from an index on.
func (w *Watcher) check(from int, file string, r *Rules) (failures []*Failure) {
	text, prefixes := "", w.typings[from].prefixes
	if last := w.records[len(w.records)-1]; last.Kind == xdm.TextNode {
		text = last.Value
	}
	if failure := r.Text.Check(w.Budget, text, prefixes); failure != nil {
		return []*Failure{failure}
	}
	if len(r.Assertions) == 0 {
		return nil
	}
	var value xdm.Seq
	if r.Text != nil && slices.ContainsFunc(r.Assertions, (*Test).ReadsValue) {
		if err := xdm.Try(func() { value, _ = r.Text.read(w.Budget, text, prefixes) }); err != nil {
			return []*Failure{{Test: r.Assertions[0], Reason: err.Error()}}
		}
	}
	node := w.tree(from, file)
	for _, t := range r.Assertions {
		if failure := t.try(w.Budget, node, value); failure != nil {
			failures = append(failures, failure)
		}
	}
	return failures
}

// tree returns the last records as the tree that a test sees. All is typed but its top (§3.13.4.1).
func (w *Watcher) tree(from int, file string) *xdm.Node {
	typings := w.typings[from:]
	typed := func(n *xdm.Node) (value xdm.Seq, ok bool) {
		switch t := typings[n.Index()]; {
		case n.Index() == 0:
		case t.simple != nil:
			value, _ = t.simple.read(w.Budget, n.String(), t.prefixes)
			return value, true
		case t.holds == ElementOnly:
			panic(xdm.Errorf("FOTY0012", "<%s> holds only elements, so it has no value", n.Name()))
		case t.holds == Empty || t.holds == Nil:
			return nil, true
		}
		return nil, false
	}
	prefixes := func(n *xdm.Node) map[string]string { return typings[n.Index()].prefixes }
	nilled := func(n *xdm.Node) bool { return n.Index() > 0 && typings[n.Index()].holds == Nil }
	return w.trees.Assemble(w.records[from:], xdm.Setting{Typed: typed, Prefixes: prefixes, Nilled: nilled, Base: file})
}
