package retype

import (
	"sync"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/assertion"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/retype/datatype"
)

// An Element is the definition behind an element term. It accepts an element
// with a name in Names that fits its [Content], or one of that content's variants.
// It must not change once it is defined.
type Element struct {
	Names NameClass

	Place    diag.Place // of the declaration
	Doc      string
	Keys     []*Key // the identity constraints whose scope is this element
	Local    bool   // declared inside an XSD type, so that its name alone does not identify it
	Nillable bool   // declared so in an XSD, whether or not this is the nil alternative
	Skipped  bool   // admitted by a skip wildcard, so that no key sees it or anything in it

	content func() *Content
}

// Content returns the content of e, computing it on first use.
func (e *Element) Content() *Content { return e.content() }

// Contents returns the content of e, followed by all its variants.
func (e *Element) Contents() []*Content {
	c := e.Content()
	return append([]*Content{c}, c.Variants.All()...)
}

// A Content is what an element may hold. Elements of the same named type should
// share one, since work on it is then done once. It must not change once it is returned.
type Content struct {
	// Type is the attributes and children.
	Type *Term
	// Exact forbids skipping text that is only white space.
	Exact bool
	// Variants are further contents, which an xsi:type attribute selects. It may be nil.
	// Where there are variants, Type accepts no xsi:type attribute.
	Variants *Variants

	TypeName   xmlname.Name // of the XSD type, if it has one
	Place      diag.Place   // of the type or content model, if that is not the element's
	Simple     bool         // an XSD simple type or simple content, which a key may use as a field
	Markup     Markup
	Default    *Default // the value of an element that has no text; Type accepts that absence
	Attributes []AttributeDecl
	Wildcard   NameClass // the attributes that only an xs:anyAttribute admits
	Declares   []string  // the prefixes whose xmlns attribute a DTD allows here; "" is the default namespace
	Unread     *Unread   // set if a file that could not be read may allow more here
	// Rules are the assertions of XSD 1.1. Only this module can make or read them; keep them in a copy.
	Rules *assertion.Rules
}

// Markup says what a DTD forbids in content that is otherwise invisible to types.
type Markup uint8

// The rules for markup, from the validity constraint Element Valid.
const (
	AnyMarkup    Markup = iota
	LiteralSpace        // element content: no white space as a CDATA section or a character reference
	NoMarkup            // EMPTY: no comment, processing instruction, CDATA section or reference
)

// An AttributeDecl is what a schema says of an attribute besides its type.
type AttributeDecl struct {
	Name    xmlname.Name
	Place   diag.Place
	Doc     string
	Default *Default
}

// A Default is a value that a schema supplies when a document gives none.
type Default struct {
	Text     string
	Type     *datatype.Type
	Prefixes map[string]string // the bindings that a QName in Text needs
}

// Variants are the contents that an xsi:type attribute selects. There may be
// thousands, so each is built when it is asked for. Each is an ordinary content
// that requires its own xsi:type attribute, and has no variants itself.
type Variants struct {
	types func() []xmlname.Name
	of    func(xmlname.Name) []*Content

	built sync.Map // from a type's name to its contents
	all   func() []*Content
}

// NewVariants returns the variants with the given type names. The function of
// returns the contents for a type, or none if the name is not among them.
// Both may be called from several goroutines.
func NewVariants(types func() []xmlname.Name, of func(xmlname.Name) []*Content) *Variants {
	v := &Variants{types: sync.OnceValue(types), of: of}
	v.all = sync.OnceValue(func() []*Content { return lists.FlatMap(v.Types(), v.Of) })
	return v
}

// Types returns the names that xsi:type may have.
func (v *Variants) Types() []xmlname.Name {
	if v == nil {
		return nil
	}
	return v.types()
}

// Of returns the contents that a type's name selects.
func (v *Variants) Of(name xmlname.Name) []*Content {
	if v == nil {
		return nil
	}
	stored, ok := v.built.Load(name)
	if !ok {
		contents := v.of(name)
		if len(contents) == 0 {
			return nil // documents choose these names, so misses are not kept
		}
		stored, _ = v.built.LoadOrStore(name, contents)
	}
	contents, _ := stored.([]*Content)
	return contents
}

// All returns the contents of every variant.
func (v *Variants) All() []*Content {
	if v == nil {
		return nil
	}
	return v.all()
}

// Define returns the term for a new element definition.
//
// The function content runs at most once, when the content is first needed, on
// any goroutine: it must lock what it shares with others. It may return terms
// that mention the element itself, but must not ask for that element's content.
func (s *Store) Define(e *Element, content func() *Content) *Term {
	if e.Names.IsEmpty() {
		return Never
	}
	e.content = sync.OnceValue(content)
	return s.number(Term{op: OpElement, traits: hasElements, names: e.Names, element: e})
}

type plainElement struct {
	names   string
	content *Term
}

// Element returns the type of an element that has no annotations.
func (s *Store) Element(names NameClass, content *Term) *Term {
	if content == Never {
		return Never
	}
	key := plainElement{names.Key(), content}
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.plain.Of(key, func(plainElement) *Term {
		return s.Define(&Element{Names: names}, func() *Content { return &Content{Type: content} })
	})
}

// Reachable returns the element terms that t leads to, nearest first.
// It follows variants only if asked to.
func (t *Term) Reachable(variants bool) []*Term {
	w := leafWalk{wanted: hasElements, seen: map[*Term]bool{}}
	w.visit(t)
	followed := map[*Variants]bool{}
	for i := 0; i < len(w.found); i++ {
		c := w.found[i].element.Content()
		w.visit(c.Type)
		if variants && !followed[c.Variants] {
			followed[c.Variants] = true
			for _, v := range c.Variants.All() {
				w.visit(v.Type)
			}
		}
	}
	return w.found
}
