package eval

import (
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/transform/internal/ir"
	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// A param is a compiled parameter. It comes after those that its default reads.
type param struct {
	*ir.Param
	index    int // among the values of a session
	test     typeTest
	fallback *function
}

func (c *compiler) param(p *ir.Param) int {
	if i, known := c.params[p]; known {
		return i
	}
	compiled := param{Param: p, index: len(c.params), test: c.typeTest(p.Type)}
	c.params[p] = compiled.index
	if p.Default != nil {
		compiled.fallback = c.compileFunction(p.Default)
	}
	c.program.params = append(c.program.params, compiled)
	return compiled.index
}

// setParams gives each parameter the value that the caller has set, or its default.
func (m *machine) setParams() error {
	params := m.program.params
	names := slices.Concat(slices.Sorted(maps.Keys(m.options.Params)), slices.Sorted(maps.Keys(m.options.ParamFiles)))
	for _, name := range names {
		if !slices.ContainsFunc(params, func(p param) bool { return p.Name == name }) {
			return m.unknownParam(name)
		}
	}
	m.params = make([]value.Value, len(params))
	for _, p := range params {
		v, err := m.paramValue(p)
		if err != nil {
			return err
		}
		m.params[p.index] = v
	}
	return nil
}

func (m *machine) unknownParam(name string) error {
	d := cannotRun(diag.Place{}, "unknown-param", "the program has no parameter %q", name)
	d.Location.File = m.program.at.Position().File
	if names := lists.Map(m.program.params, func(p param) string { return p.Name }); len(names) > 0 {
		return d.WithHint("it has %s", strings.Join(names, ", "))
	}
	return d
}

func (m *machine) paramValue(p param) (none value.Value, _ error) {
	text, given := m.options.Params[p.Name]
	file, isFile := m.options.ParamFiles[p.Name]
	switch {
	case given && isFile:
		return none, cannotRun(p.At, "bad-param", "the parameter %s is set both to a text and to a file", p.Name)
	case isFile && !p.Type.HasElements():
		return none, cannotRun(p.At, "bad-param", "the parameter %s takes no element, and so no document", p.Name)
	case isFile:
		return m.loadOther(file, p.Schema)
	case given:
		return m.readParam(p, text)
	case p.fallback == nil:
		return none, cannotRun(p.At, "missing-param", "the parameter %s has no default, and is not set", p.Name).
			WithHint("add --param %s=VALUE", p.Name)
	}
	for first, err := range m.results(m.invoke(p.fallback, frame{}), 1) {
		return first, err
	}
	return none, p.At.Errorf("no-result", "this has no result")
}

// readParam reads a text as one item, or else as XML or as words if the type asks for that.
func (m *machine) readParam(p param, text string) (none value.Value, _ error) {
	if !utf8.ValidString(text) || strings.ContainsFunc(text, func(r rune) bool { return !xmlbridge.IsChar(r) }) {
		return none, cannotRun(p.At, "bad-param", "the value of %s has a character that XML does not allow", p.Name)
	}
	readings := []value.Value{value.String(text), value.Concat(lists.Map(strings.Fields(text), value.String)...)}
	if p.Type.HasElements() && strings.HasPrefix(strings.TrimSpace(text), "<") {
		tree, err := xmlbridge.Parse("--param "+p.Name, []byte("<v>"+text+"</v>"), xmlbridge.Options{})
		if err != nil {
			reason := diag.From(err)[0].Message
			return none, cannotRun(p.At, "bad-param", "the value of %s is not well-formed: %s", p.Name, reason)
		}
		readings = []value.Value{detached((&value.Document{Tree: tree}).Root().Content())}
	}
	for _, v := range readings {
		if fitted, ok := p.test.fit(m, v); ok {
			return fitted, nil
		}
	}
	reason, _ := p.test.explain(m, readings[0])
	return none, cannotRun(p.At, "bad-param", "bad value for %s: %s", p.Name, reason)
}

// detached copies a value from another tree, since only the input's is written from its source.
func detached(v value.Value) value.Value {
	var b value.Builder
	for a := range v.Attributes().Items {
		b.Add(value.Attribute(&value.Label{Name: a.Name(), Prefix: a.Prefix()}, detached(a.Content())))
	}
	for item := range v.Items {
		if item.Kind() == xmlbridge.Text {
			b.Add(value.TextIn(item.Text(), item.Context()))
		} else {
			b.Add(value.Element(&value.Label{Name: item.Name(), Prefix: item.Prefix()}, detached(item.Content())))
		}
	}
	return b.Value()
}
