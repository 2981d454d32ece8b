package keycheck

import (
	"encoding/binary"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/internal/base/phrase"
	"github.com/xre/xre/internal/keypath"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/xmlbridge"
)

// Keys checks key, keyref and unique (XSD 1.0, Identity-constraint Satisfied) in one pass.
//
// It is told of every element from one that declares a key to that one's end.
// Paths only go down, so each is matched against the names of the open elements.
type Keys struct {
	doc          Document
	files        files
	open         []element
	declarations []declaration
	lists        *KeyLists
	referrers    map[*retype.Key]int // the open keyrefs, by the key that they refer to
	targets      []target
	tuple        []byte
	skipped      int // open elements that are left out, below those in open
}

// An element is an open element.
type element struct {
	symbol  *xmlbridge.Symbol
	isField bool
	tables  memo.Map[*retype.Key, *nodeTable] // handed up by its children
}

// A scope is one constraint of one open element.
type scope struct {
	key    *retype.Key
	depth  int
	values table
	refs   references
	refers *scope // the one that a keyref refers to, if the same element has it
}

// A target is an open element that a selector chose.
type target struct {
	scope  *scope
	depth  int
	at     spot
	fields []field
	errors int  // in the document before it; a later one may be why a field is missing
	spoilt bool // it has been reported, or a field has an invalid value
}

type field struct {
	found, hasValue bool
	value, text     []byte
}

// A Value is what a node gives a field.
type Value struct {
	Kind    ValueKind
	Text    []byte
	Type    *datatype.Type
	Context datatype.Context
	// Nillable says that the node is an element that is declared so.
	Nillable bool
}

// A ValueKind says whether a node has a value.
type ValueKind uint8

// The kinds of value.
const (
	Simple  ValueKind = iota
	Nil               // the element has xsi:nil
	Complex           // the element has no simple type
	Invalid           // that has been reported
)

// NewKeys returns a checker with no open element.
func NewKeys(doc Document, lists *KeyLists) *Keys {
	return &Keys{doc: doc, lists: lists, referrers: map[*retype.Key]int{}}
}

// Active reports whether an element that declares a key is open.
func (k *Keys) Active() bool { return len(k.open) > 0 }

// WantsValue reports whether the current element is a field.
func (k *Keys) WantsValue() bool {
	return k.Active() && k.skipped == 0 && k.open[len(k.open)-1].isField
}

// Skip opens an element that is not assessed. No selector or field sees it, or anything in it.
func (k *Keys) Skip() { k.skipped++ }

// Start opens an element, which declares some keys.
func (k *Keys) Start(symbol *xmlbridge.Symbol, keys []*retype.Key) {
	if k.skipped > 0 {
		k.Skip()
		return
	}
	depth := len(k.open)
	k.open = append(k.open, element{symbol: symbol})
	if len(keys) > 0 {
		k.declare(keys, depth)
	}
	for _, d := range k.declarations {
		for _, i := range d.selecting(symbol.Name) {
			if s := &d.scopes[i]; k.selects(s.key.Selector, s.depth, nil) {
				k.addTarget(s, depth)
			}
		}
	}
	k.eachField(nil, func(*target, int) { k.open[depth].isField = true })
}

// addTarget reuses the buffers of an earlier target.
func (k *Keys) addTarget(s *scope, depth int) {
	k.targets = slices.Grow(k.targets, 1)[:len(k.targets)+1]
	t := &k.targets[len(k.targets)-1]
	fields := slices.Grow(t.fields[:0], len(s.key.Fields))[:len(s.key.Fields)]
	for i := range fields {
		fields[i].found, fields[i].hasValue = false, false
	}
	*t = target{scope: s, depth: depth, at: k.files.spot(k.doc.Position(nil)), fields: fields, errors: k.doc.Errors()}
}

// selects reports whether a path leads from the open element at a depth to
// the current element, or to its attribute if that is not nil.
func (k *Keys) selects(paths []retype.Path, from int, attr *xmlbridge.Attr) bool {
	below := k.open[from+1:]
	for i := range paths {
		p := &paths[i]
		endsRight := attr == nil && p.Attribute.IsEmpty() || attr != nil && p.Attribute.Contains(attr.Name.Name)
		if endsRight && keypath.Leads(p, below, takes) {
			return true
		}
	}
	return false
}

func takes(step retype.NameClass, e element) bool { return step.Contains(e.symbol.Name) }

// eachField visits the fields that select an attribute, or the current element if attr is nil.
func (k *Keys) eachField(attr *xmlbridge.Attr, visit func(t *target, field int)) {
	for i := range k.targets {
		t := &k.targets[i]
		for j, paths := range t.scope.key.Fields {
			if k.selects(paths, t.depth, attr) {
				visit(t, j)
			}
		}
	}
}

// Field gives the value of an attribute, or of the current element if attr is nil, to the fields that select it.
func (k *Keys) Field(attr *xmlbridge.Attr, value func() Value) {
	if k.skipped > 0 {
		return
	}
	k.eachField(attr, func(t *target, i int) {
		if !t.spoilt {
			k.fill(t, i, attr, value())
		}
	})
}

func (k *Keys) fill(t *target, i int, attr *xmlbridge.Attr, v Value) {
	f, key := &t.fields[i], t.scope.key
	var fault string
	switch {
	case f.found:
		fault = "has more than one value"
	case v.Kind == Complex:
		fault = "is an element that has no simple type"
	case v.Nillable && key.Kind == retype.PrimaryKey:
		fault = "is an element that is declared nillable"
	case v.Kind == Simple:
		f.text = append(f.text[:0], v.Text[:min(len(v.Text), phrase.MaxValue+1)]...)
		f.value, f.hasValue = v.Type.AppendValue(f.value[:0], v.Text, v.Context)
	}
	f.found, t.spoilt = true, !f.hasValue && v.Kind != Nil || fault != ""
	if fault != "" {
		k.report(key, k.doc.Site(attr).Errorf("invalid-key-field",
			"the field %s of %s %s", fieldName(key.Fields[i]), keyName(key), fault))
	}
}

// End closes the current element.
func (k *Keys) End() {
	if k.skipped > 0 {
		k.skipped--
		return
	}
	depth := len(k.open) - 1
	first := len(k.targets)
	for first > 0 && k.targets[first-1].depth == depth {
		first--
	}
	for i := first; i < len(k.targets); i++ {
		k.record(&k.targets[i])
	}
	k.targets = k.targets[:first]
	k.closeScopes(depth)
	k.open = k.open[:depth]
}

// record enters the value of a target that has ended.
func (k *Keys) record(t *target) {
	s := t.scope
	if t.spoilt {
		return
	}
	k.tuple = k.tuple[:0]
	for i, f := range t.fields {
		if !f.hasValue {
			if s.key.Kind == retype.PrimaryKey && k.doc.Errors() == t.errors {
				k.report(s.key, k.doc.Site(nil).Errorf("missing-key-field", "<%s> is missing %s, which %s needs",
					k.open[t.depth].symbol.Raw, fieldName(s.key.Fields[i]), keyName(s.key)))
			}
			return
		}
		k.tuple = append(binary.AppendUvarint(k.tuple, uint64(len(f.value))), f.value...)
	}
	d := digestOf(k.tuple)
	if s.key.Kind == retype.KeyRef {
		if !s.refers.has(d) && !s.refs.has(d) {
			s.refs.add(d, t.String(), t.at, func() Site { return k.doc.Site(nil) })
		}
		return
	}
	at, isNew := s.values.add(d)
	if isNew {
		*at = t.at
		return
	}
	k.report(s.key, k.doc.Site(nil).Errorf("duplicate-key", "%s already has the value %s", keyName(s.key), t).
		WithNote(k.files.position(*at), "it is first used here"))
}

func (s *scope) has(d digest) bool { return s != nil && s.values.has(d) }

func (k *Keys) report(key *retype.Key, d *diag.Diagnostic) {
	k.doc.Report(d.WithNote(key.Place.Position(), "%s is declared here", keyName(key)))
}
