package eval

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// A loader validates a document and builds its tree, and notes how the type reads it.
type loader struct {
	scanner *xmlbridge.Scanner // the validator's
	doc     *value.Document

	applyDefaults bool
	elements      int
	defaulted     []defaulted // in document order
}

// A defaulted is an element whose content has defaults to apply.
type defaulted struct {
	ordinal int
	content *retype.Content
}

// load returns the root of a valid document.
func (s *session) load(ctx context.Context, schema *retype.Schema, name string, data []byte) (value.Value, error) {
	validator, _ := s.program.validators.Get().(*pdmatch.Validator)
	if validator == nil {
		validator = pdmatch.NewValidator(schema)
		validator.NoteGaps = true
	}
	defer s.program.validators.Put(validator)
	l := &loader{scanner: xmlbridge.NewScanner(s.options.XML), doc: new(value.Document), applyDefaults: s.options.ApplyDefaults}
	l.scanner.ResetBytes(name, data)
	tree := l.scanner.Tree
	if s.options.Jobs > 1 && len(data) >= s.grain.Bytes {
		// Reading the document twice, side by side, takes less time than doing both jobs in one pass.
		var abandon func()
		tree, abandon = parseApart(name, data, s.options.XML)
		defer abandon()
	} else {
		l.scanner.BuildTree()
	}
	if l.scanner.PeekRoot() && (l.applyDefaults || l.scanner.Prolog().Doctype != nil) {
		validator.OnElement = l.noteDefaults
	}
	faults := validator.Validate(ctx, l.scanner)
	if validator.OnElement = nil; faults.Outcome() != diag.Holds {
		return value.Value{}, faults
	}
	var err error
	if l.doc.Tree, err = tree(); err != nil {
		return value.Value{}, err
	}
	s.doc = l.doc
	if markTexts(l.doc, validator.Gaps()); len(l.defaulted) > 0 {
		return l.withDefaults(l.doc.Root()), nil
	}
	return l.doc.Root(), nil
}

// parseApart builds a tree on another goroutine. One function waits for it, and the other stops it.
func parseApart(name string, data []byte, options xmlbridge.Options) (tree func() (*xmlbridge.Tree, error), abandon func()) {
	var running sync.WaitGroup
	var abandoned atomic.Bool
	s := xmlbridge.NewScanner(options)
	s.ResetBytes(name, data)
	s.BuildTree()
	running.Go(func() {
		for more := true; more && !abandoned.Load(); {
			more = s.Next() != xmlbridge.EOF
		}
	})
	tree = func() (*xmlbridge.Tree, error) {
		running.Wait()
		return s.Tree()
	}
	return tree, func() {
		abandoned.Store(true)
		running.Wait()
	}
}

// noteDefaults hides what the DOCTYPE supplies, as programs see a document as it is
// written. But unless the type has that default too, it may require the attribute.
func (l *loader) noteDefaults(c *retype.Content) {
	for _, a := range l.scanner.Attrs() {
		if a.Defaulted && !slices.ContainsFunc(c.Attributes, func(d retype.AttributeDecl) bool { return d.Default != nil && d.Name == a.Name.Name }) {
			l.doc.ShowDefault(l.scanner.Name().Name, a.Name.Name)
		}
	}
	if l.applyDefaults && (c.Default != nil || slices.ContainsFunc(c.Attributes, func(d retype.AttributeDecl) bool { return d.Default != nil })) {
		l.defaulted = append(l.defaulted, defaulted{l.elements, c})
	}
	l.elements++
}

func (l *loader) withDefaults(root value.Value) value.Value {
	defaults, ordinal := map[xmlbridge.NodeID]*retype.Content{}, 0
	var find func(e xmlbridge.Node)
	find = func(e xmlbridge.Node) {
		if len(l.defaulted) > 0 && l.defaulted[0].ordinal == ordinal {
			defaults[e.ID], l.defaulted = l.defaulted[0].content, l.defaulted[1:]
		}
		ordinal++
		for child := range e.Elements() {
			find(child)
		}
	}
	find(l.doc.Tree.Root())

	r := &value.Rewriter{Filter: &value.Filter{Allows: func(xmlbridge.Name) bool { return true }}}
	r.Change = func(e value.Value) (value.Value, bool) {
		c := defaults[e.Origin()]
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
