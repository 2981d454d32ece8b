package eval

import (
	"cmp"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/transform/internal/ir"
	"github.com/xre/xre/transform/internal/output"
	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// A typeTest tells whether values are of a type.
type typeTest struct {
	*automaton
	term *retype.Term
}

func (c *compiler) typeTest(t *retype.Term) typeTest {
	return typeTest{c.automaton(nil, &pattern{shape: shapeOf(t)}), t}
}

// fit returns v as a value of the type. White space that v holds as text may be what the type skips.
func (t typeTest) fit(m *machine, v value.Value) (value.Value, bool) {
	if len(m.matcher(t.automaton).Match(v).Clauses) > 0 {
		return v, true
	}
	v = withoutBlanks(v)
	return v, len(m.matcher(t.automaton).Match(v).Clauses) > 0
}

// withoutBlanks drops the texts of each sequence in v that has no text but white space.
func withoutBlanks(v value.Value) value.Value {
	blank := true
	for item := range v.Items {
		blank = blank && (item.Kind() != xmlbridge.Text || len(value.TrimSpace(item.Text())) == 0)
	}
	var b value.Builder
	for lead, item := range v.Led {
		switch {
		case item.IsEmpty():
			b.Add(lead)
		case item.Kind() == xmlbridge.Element:
			b.Put(lead, item.WithContent(withoutBlanks(item.Content())))
		case !blank:
			b.Put(lead, item)
		}
	}
	return b.Value().WithAttributes(v.Attributes())
}

// explain says why v is not of the type, in the validator's words where it can.
// It also returns the node of the input that is nearest to the fault, or 0.
func (t typeTest) explain(m *machine, v value.Value) (reason string, at xmlbridge.NodeID) {
	store := m.program.source.Store
	item, isSole := v.First(), !v.Sole().IsEmpty()
	if text, ok := store.TextOf(t.term); ok && isSole && item.IsText() && !t.term.HasElements() {
		if reason, _ := text.Explain(item.Text(), item.Context()); reason != "" {
			return quoted(item.Text()) + " " + reason, sourceOf(item)
		}
	}
	reason = quoted([]byte(m.fragments().Fragment(v))) + " is not of that type"
	if v.IsEmpty() && !t.term.HasAttributes() {
		return "there is nothing here", v.Position()
	}
	root, start := item, t.term
	if !isSole || item.IsText() || !t.term.HasElements() || !v.Attributes().IsEmpty() {
		root, start = value.Element(wrapper, v), store.Element(retype.Named(wrapper.Name), t.term)
	}
	fragment := []byte(m.fragments().Fragment(root))
	validator := pdmatch.NewValidator(&retype.Schema{Store: store, Start: start})
	validator.MaxErrors = 1
	faults := validator.ValidateBytes(m.ctx, "", fragment)
	if len(faults) == 0 {
		return reason, sourceOf(v)
	}
	if root == item || !strings.Contains(faults[0].Message, "<"+wrapper.Name.Local+">") {
		reason = faults[0].Message
	}
	return reason, sourceAt(root, fragment, faults[0].Location.Position)
}

// wrapper makes a document of a value that is not one element. No message may name it.
var wrapper = &value.Label{Name: xmlbridge.Name{Local: "xre-value"}}

func quoted(text []byte) string { return `"` + abbreviated(string(text), 60) + `"` }

func abbreviated(text string, most int) string {
	if runes := []rune(text); len(runes) > most {
		return string(runes[:most]) + "…"
	}
	return text
}

// fragments returns a printer for values in messages.
func (s *session) fragments() *output.Printer {
	store := s.program.source.Store
	return output.NewPrinter(s.doc, output.Options{Store: store, Type: store.Any()})
}

func (c *compiler) validate(e *ir.Validate) code {
	test := c.typeTest(e.Type)
	return strict(c.operands(e.Value), func(m *machine, f frame, v []value.Value) value.Value {
		if fitted, ok := test.fit(m, v[0]); ok {
			return fitted
		}
		reason, at := test.explain(m, v[0])
		return halt(m.errorAt(cmp.Or(at, f.at), e.At, "validate-failed", "validate failed: "+reason))
	})
}

// guarded returns code that has the value of an operand, if that passes a guard.
func (c *compiler) guarded(operand code, g ir.Guard, place diag.Place) code {
	test := c.typeTest(g.Type)
	return strict([]code{operand}, func(m *machine, f frame, v []value.Value) value.Value {
		tested := v[0]
		if g.ChildrenOnly {
			tested = tested.Children()
		}
		if _, ok := test.fit(m, tested); ok {
			return v[0]
		}
		reason, at := test.explain(m, tested)
		return halt(m.errorAt(cmp.Or(at, f.at), place, g.Code, g.Message+": "+reason))
	})
}
