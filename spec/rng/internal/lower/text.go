package lower

import (
	"strings"
	"sync"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/spec/rng/internal/pattern"
)

// blank is what the pattern "empty" accepts as a value: white space, or nothing.
var blank = sync.OnceValue(func() *datatype.Type { return datatype.Enumeration("") })

// text returns the strings that p accepts as the whole value of an attribute.
func (l *Lowerer) text(p *pattern.Pattern) *datatype.Type {
	n := &l.nodes[p.ID]
	if n.text == nil {
		n.text = l.findText(p)
	}
	return n.text
}

func (l *Lowerer) findText(p *pattern.Pattern) *datatype.Type {
	switch p.Op {
	case pattern.Empty:
		return blank()
	case pattern.Data, pattern.Value:
		t := p.Type()
		if len(p.Children) > 0 {
			t = datatype.Except(t, l.text(p.Child()))
		}
		if !l.ids {
			t = t.WithoutIDs()
		}
		return t
	case pattern.List:
		return datatype.ListOf(l.tokens(p.Child()))
	case pattern.Define:
		return l.text(p.Child()).Named(p.Name)
	case pattern.Optional:
		return either([]*datatype.Type{l.text(p.Child()), blank()})
	case pattern.Choice:
		return l.textChoice(p.Children)
	case pattern.Text, pattern.Group, pattern.Interleave, pattern.ZeroOrMore, pattern.OneOrMore:
		return datatype.String() // by section 7.2, only "text" can be in a sequence
	}
	return datatype.Never()
}

// textChoice makes one enumeration of the plain values in a choice.
func (l *Lowerer) textChoice(choices []*pattern.Pattern) *datatype.Type {
	var tokens []string
	var members []*datatype.Type
	for _, p := range choices {
		if d := p.Datatype; p.Op == pattern.Value && d.Library == "" && d.Name == "token" {
			tokens = append(tokens, strings.Join(strings.FieldsFunc(d.Literal, xmlname.IsSpace), " "))
		} else {
			members = append(members, l.text(p))
		}
	}
	if len(tokens) > 0 {
		members = append(members, datatype.Enumeration(tokens...))
	}
	return either(members)
}

func either(members []*datatype.Type) *datatype.Type {
	if len(members) == 1 {
		return members[0]
	}
	return datatype.Union(members...)
}

// tokens returns what p accepts inside a list.
func (l *Lowerer) tokens(p *pattern.Pattern) *datatype.Tokens {
	n := &l.nodes[p.ID]
	if n.tokens == nil {
		n.tokens = l.findTokens(p)
	}
	return n.tokens
}

func (l *Lowerer) findTokens(p *pattern.Pattern) *datatype.Tokens {
	if l.shape(p)&onlyText != 0 {
		return datatype.Token(l.text(p))
	}
	if p.Op == pattern.Element { // in an unused definition, where section 7 does not reach
		return datatype.TokenChoice()
	}
	parts := lists.Map(p.Children, l.tokens)
	switch p.Op {
	case pattern.Define:
		return parts[0]
	case pattern.Empty, pattern.Group:
		return datatype.TokenSeq(parts...)
	case pattern.Optional:
		return datatype.TokenRepeat(parts[0], 0, 1)
	case pattern.ZeroOrMore:
		return datatype.TokenRepeat(parts[0], 0, -1)
	case pattern.OneOrMore:
		return datatype.TokenRepeat(parts[0], 1, -1)
	}
	return datatype.TokenChoice(parts...)
}
