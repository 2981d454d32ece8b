package eval

import (
	"cmp"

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
func (t typeTest) explain(m *machine, v value.Value) string {
	store := m.program.source.Store
	item, next, _ := v.Next(0)
	if _, _, more := v.Next(next); !more && item.Kind() == xmlbridge.Text {
		if text, ok := store.TextOf(t.term); ok && !t.term.HasElements() {
			if reason, _ := text.Explain(item.Text(), item.Context()); reason != "" {
				return quoted(item.Text()) + " " + reason
			}
		}
	} else if !more && v.Attributes().IsEmpty() {
		validator := pdmatch.NewValidator(&retype.Schema{Store: store, Start: t.term})
		validator.MaxErrors = 1
		if faults := validator.ValidateBytes(m.ctx, "", []byte(m.fragments().Fragment(v))); len(faults) > 0 {
			return faults[0].Message
		}
	}
	return quoted([]byte(m.fragments().Fragment(v))) + " is not of that type"
}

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
		message := "validate failed: " + test.explain(m, v[0])
		return halt(m.errorAt(cmp.Or(v[0].Position(), f.at), e.At, "validate-failed", message))
	})
}
