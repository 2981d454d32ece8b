package scan

import (
	"bytes"
	"encoding/binary"
	"strings"

	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/xmlbridge/internal/dtdsyntax"
)

// Declares returns the prefix that an attribute with this name declares, with "" for the default namespace.
func (s *Symbol) Declares() (prefix string, ok bool) {
	if s.Space != xmlname.XMLNSNamespace || s.Prefix == "" {
		return "", s.Space == xmlname.XMLNSNamespace
	}
	return s.Local, true
}

// symbolState is what a scanner keeps with a symbol, so that it need look nothing up twice.
type symbolState struct {
	spelling spelling
	binding  *binding // Raw means this symbol while binding.space == space
	space    *string

	canonical *Symbol // the first symbol with the same expanded name
	lastTag   uint64  // the last start tag that had an attribute with that name
	declared  shadow  // for a namespace declaration, the binding that it last made

	grammar *dtdsyntax.Grammar // the one that attlist comes from
	attlist *dtdsyntax.TagRules
}

// A spelling is the first sixteen bytes of a name, padded with zeros.
type spelling struct{ low, high uint64 }

func spell(name string) spelling {
	var padded [16]byte
	copy(padded[:], name)
	return spelling{binary.LittleEndian.Uint64(padded[:]), binary.LittleEndian.Uint64(padded[8:])}
}

// A binding holds the namespace of a prefix, or nil while it has none.
// Namespaces are interned, so that comparing two is comparing pointers.
type binding struct {
	prefix string
	space  *string
	kept   bool // a symbol points to it
}

// A shadow is what a prefix meant before an open element declared it.
type shadow struct {
	binding *binding
	space   *string
}

type symbolKey struct {
	raw    string
	space  *string
	isAttr bool
}

// maxInterned is the length beyond which a name or a namespace is not kept.
const maxInterned = 256

// A symbolTable holds a scanner's names, and the prefixes in scope.
type symbolTable struct {
	symbols  map[symbolKey]*Symbol
	attrs    map[xmlname.Name]*Symbol
	spaces   map[string]*string
	bindings map[string]*binding
	shadowed []shadow

	defaultSpace, noSpace, xmlnsSpace *binding
}

func (t *symbolTable) init() {
	t.symbols, t.attrs, t.spaces = map[symbolKey]*Symbol{}, map[xmlname.Name]*Symbol{}, map[string]*string{}
	fixed := func(space string) *binding { return &binding{space: t.internSpace([]byte(space)), kept: true} }
	t.defaultSpace, t.noSpace, t.xmlnsSpace = fixed(""), fixed(""), fixed(xmlname.XMLNSNamespace)
	t.bindings = map[string]*binding{"": t.defaultSpace, "xml": fixed(xmlname.XMLNamespace)}
}

func (t *symbolTable) internSpace(uri []byte) *string {
	space := t.spaces[string(uri)]
	if space == nil {
		space = new(string(uri))
		if len(t.spaces) < MaxSymbols && len(uri) <= maxInterned {
			t.spaces[*space] = space
		}
	}
	return space
}

// bind gives a prefix a namespace, until unbind takes it back. With none, it is undeclared, as XML 1.1 allows.
func (t *symbolTable) bind(prefix, uri []byte) {
	b := t.bindings[string(prefix)]
	if b == nil {
		b = &binding{prefix: string(prefix)}
		t.bindings[b.prefix] = b
	}
	t.shadowed = append(t.shadowed, shadow{b, b.space})
	if len(prefix) > 0 && len(uri) == 0 {
		b.kept = b.kept || b.space != nil // it must outlast a time with no namespace
		b.space = nil
		return
	}
	b.space = t.internSpace(uri)
}

// unbind takes back the last n bindings.
func (t *symbolTable) unbind(n int) {
	for range n {
		last := t.shadowed[len(t.shadowed)-1]
		t.shadowed = t.shadowed[:len(t.shadowed)-1]
		last.binding.space = last.space
		if last.space == nil && !last.binding.kept && len(t.bindings) > 1000 {
			delete(t.bindings, last.binding.prefix)
		}
	}
}

// bindingOf returns the binding that gives a qualified name its namespace, or nil if its prefix has none.
func (t *symbolTable) bindingOf(raw []byte, isAttr bool) *binding {
	prefix := raw[:max(bytes.IndexByte(raw, ':'), 0)]
	switch {
	case isAttr && (string(prefix) == "xmlns" || string(raw) == "xmlns"):
		return t.xmlnsSpace
	case len(prefix) == 0 && isAttr:
		return t.noSpace
	case len(prefix) == 0:
		return t.defaultSpace
	}
	if b := t.bindings[string(prefix)]; b != nil && b.space != nil {
		return b
	}
	return nil
}

// known returns the symbol that some bytes spell with the prefixes in scope, if it has been made before.
func (t *symbolTable) known(raw []byte, isAttr bool) *Symbol {
	if b := t.bindingOf(raw, isAttr); b != nil {
		return t.symbols[symbolKey{string(raw), b.space, isAttr}]
	}
	return nil
}

// intern returns the symbol for a qualified name, or nil if its prefix is not in scope.
func (t *symbolTable) intern(raw []byte, isAttr bool) *Symbol {
	b := t.bindingOf(raw, isAttr)
	if b == nil {
		return nil
	}
	if s := t.symbols[symbolKey{string(raw), b.space, isAttr}]; s != nil {
		return s
	}
	s := NewSymbol(string(raw), *b.space)
	s.binding, s.space, s.canonical = b, b.space, s
	if len(t.symbols)+1 >= MaxSymbols || len(raw) > maxInterned || t.spaces[*b.space] != b.space {
		return s
	}
	t.symbols[symbolKey{s.Raw, b.space, isAttr}] = s
	s.ID, b.kept = int32(len(t.symbols)), true
	if isAttr {
		if t.attrs[s.Name] == nil {
			t.attrs[s.Name] = s
		}
		s.canonical = t.attrs[s.Name]
	}
	return s
}

// NewSymbol returns a symbol that belongs to no scanner.
func NewSymbol(raw, space string) *Symbol {
	s := &Symbol{Name: xmlname.Name{Space: space, Local: raw}, Raw: raw}
	if prefix, local, found := strings.Cut(raw, ":"); found {
		s.Prefix, s.Local = prefix, local
	}
	s.spelling = spell(raw)
	return s
}

// DeclarationName returns the name of the attribute that declares a prefix.
func DeclarationName(prefix string) string {
	if prefix == "" {
		return "xmlns"
	}
	return "xmlns:" + prefix
}
