package eval

import (
	"context"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// A loader validates a document and builds its tree in one pass, and notes how the type reads it.
type loader struct {
	scanner  *xmlbridge.Scanner
	doc      *value.Document
	defaults map[xmlbridge.NodeID]*retype.Content // nil unless they are to be applied

	open    []openElement
	untyped []tag // that follow white space under Any, in the open elements
	late    []tag // that follow white space which the validator can judge only at the end
}

type openElement struct {
	hasText, hasElements bool
	untyped              int // how many of those came before it
}

type tag struct {
	element xmlbridge.NodeID
	end     bool
}

// load returns the root of a valid document.
func (s *session) load(ctx context.Context, schema *retype.Schema, name string, data []byte) (value.Value, error) {
	validator, _ := s.program.validators.Get().(*pdmatch.Validator)
	if validator == nil {
		validator = pdmatch.NewValidator(schema)
	}
	l := &loader{scanner: xmlbridge.NewScanner(s.options.XML), doc: new(value.Document)}
	if s.options.ApplyDefaults {
		l.defaults = map[xmlbridge.NodeID]*retype.Content{}
	}
	l.scanner.ResetBytes(name, data)
	l.scanner.BuildTree()
	validator.OnTag = l.onTag
	faults := validator.Validate(ctx, l.scanner)
	validator.OnTag = nil
	defer s.program.validators.Put(validator)
	if faults.Outcome() != diag.Holds {
		return value.Value{}, faults
	}
	for i, isText := range validator.LateGaps() {
		if isText {
			l.doc.MarkText(l.late[i].element, l.late[i].end)
		}
	}
	tree, err := l.scanner.Tree()
	if err != nil {
		return value.Value{}, err
	}
	l.doc.Tree, s.doc = tree, l.doc
	if len(l.defaults) > 0 {
		return l.withDefaults(l.doc.Root()), nil
	}
	return l.doc.Root(), nil
}

func (l *loader) onTag(t pdmatch.Tag) {
	if n := len(l.open); n > 0 {
		around := &l.open[n-1]
		around.hasElements = around.hasElements || !t.End
		switch t.Gap {
		case pdmatch.TextGap:
			around.hasText = true
			l.doc.MarkText(l.scanner.BuiltNode(), t.End)
		case pdmatch.AnyGap:
			l.untyped = append(l.untyped, tag{l.scanner.BuiltNode(), t.End})
		case pdmatch.LateGap:
			l.late = append(l.late, tag{l.scanner.BuiltNode(), t.End})
		default:
		}
	}
	if t.End {
		l.close()
		return
	}
	l.open = append(l.open, openElement{untyped: len(l.untyped)})
	if t.Content != nil && (l.defaults != nil || l.scanner.Prolog().Doctype != nil) {
		l.noteDefaults(t.Content)
	}
}

// close applies the rule for Any: white space is trivia in an element that has child elements and no other text.
func (l *loader) close() {
	e := l.open[len(l.open)-1]
	if e.hasText || !e.hasElements {
		for _, t := range l.untyped[e.untyped:] {
			l.doc.MarkText(t.element, t.end)
		}
	}
	l.open, l.untyped = l.open[:len(l.open)-1], l.untyped[:e.untyped]
}

// noteDefaults hides what the DOCTYPE supplies, as programs see a document as it is
// written. But unless the type has that default too, it may require the attribute.
func (l *loader) noteDefaults(c *retype.Content) {
	for _, a := range l.scanner.Attrs() {
		if a.Defaulted && !slices.ContainsFunc(c.Attributes, func(d retype.AttributeDecl) bool { return d.Default != nil && d.Name == a.Name.Name }) {
			l.doc.ShowDefault(l.scanner.Name().Name, a.Name.Name)
		}
	}
	if l.defaults != nil && (c.Default != nil || slices.ContainsFunc(c.Attributes, func(d retype.AttributeDecl) bool { return d.Default != nil })) {
		l.defaults[l.scanner.BuiltNode()] = c
	}
}

func (l *loader) withDefaults(root value.Value) value.Value {
	r := &value.Rewriter{Filter: &value.Filter{Allows: func(xmlbridge.Name) bool { return true }}}
	r.Change = func(e value.Value) (value.Value, bool) {
		c := l.defaults[e.Origin()]
		if c == nil {
			return e, false
		}
		var added value.Builder
		for _, a := range c.Attributes {
			if a.Default != nil && e.Attribute(a.Name).IsEmpty() {
				added.Add(value.Attribute(&value.Label{Name: a.Name}, defaultText(a.Default)))
			}
		}
		if c.Default != nil && e.Content().IsEmpty() && !e.Attribute(xmlbridge.Name{Space: xmlbridge.XSINamespace, Local: "nil"}).Content().IsTrue() {
			added.Add(defaultText(c.Default))
		}
		if more := added.Value(); more != (value.Value{}) {
			return e.WithContent(value.Concat(r.Rewrite(e.Content()), more)), true
		}
		return e, false
	}
	return r.Rewrite(root)
}

func defaultText(d *retype.Default) value.Value {
	return value.TextIn([]byte(d.Text), datatype.Prefixes(d.Prefixes))
}
