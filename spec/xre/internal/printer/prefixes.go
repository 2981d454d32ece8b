package printer

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/xmlbridge"
)

// prefixes gives each namespace a prefix, the schema's own if it can.
type prefixes struct {
	byNamespace map[string]string
	taken       map[string]bool
	used        map[string]string // by prefix: those that need declaring
	byDefault   string            // the namespace of elements without a prefix
}

func newPrefixes(schemas []*retype.Schema) *prefixes {
	p := &prefixes{
		byNamespace: map[string]string{xmlbridge.XMLNamespace: "xml", xmlbridge.XSINamespace: "xsi"},
		taken:       map[string]bool{"": true, "xml": true, "xsi": true, "xmlns": true, "except": true},
		used:        map[string]string{},
	}
	for _, s := range schemas {
		if len(s.Globals) > 0 && p.byDefault == "" {
			name, _ := s.Globals[0].Names().Single()
			p.byDefault = name.Space
		}
		p.byDefault = cmp.Or(p.byDefault, s.Prefixes[""])
		for _, prefix := range slices.Sorted(maps.Keys(s.Prefixes)) {
			if namespace := s.Prefixes[prefix]; !p.taken[prefix] && p.byNamespace[namespace] == "" {
				p.byNamespace[namespace], p.taken[prefix] = prefix, true
			}
		}
	}
	return p
}

// chooseDefault settles the default namespace, given how many elements each one has.
// It is the schema's own if that is used, and none if some element has none.
func (p *prefixes) chooseDefault(counts map[string]int) {
	switch {
	case len(counts) == 0 || counts[""] > 0:
		p.byDefault = ""
	case counts[p.byDefault] == 0:
		byCount := func(a, b string) int { return counts[a] - counts[b] }
		p.byDefault = slices.MaxFunc(slices.Sorted(maps.Keys(counts)), byCount)
	}
}

// of returns the prefix of a namespace, which may be the empty one.
func (p *prefixes) of(namespace string) string {
	if p.byNamespace[namespace] == "" {
		stem := prefixStem(namespace)
		prefix := stem
		for n := 2; p.taken[prefix]; n++ {
			prefix = stem + strconv.Itoa(n)
		}
		p.byNamespace[namespace], p.taken[prefix] = prefix, true
	}
	prefix := p.byNamespace[namespace]
	if prefix != "xml" && prefix != "xsi" {
		p.used[prefix] = namespace
	}
	return prefix
}

// prefixStem makes a prefix from the last short word of a namespace.
func prefixStem(namespace string) string {
	if namespace == "" {
		return "local"
	}
	words := strings.FieldsFunc(strings.ToLower(namespace), func(r rune) bool { return r < 'a' || r > 'z' })
	for _, word := range slices.Backward(words) {
		if len(word) > 1 && len(word) <= 12 {
			return word
		}
	}
	return "ns"
}

// spell writes the names of an element or attribute as they stand before "[".
func (p *prefixes) spell(e *expr) string {
	sign, unprefixed := "", p.byDefault
	if e.op == opAttribute {
		sign, unprefixed = "@", ""
	}
	one := func(n xmlbridge.Name) string {
		if n.Space == unprefixed && n.Local != "*" {
			return n.Local
		}
		return p.of(n.Space) + ":" + n.Local
	}
	if name, single := e.names.Single(); single {
		return sign + one(name)
	}
	class := e.names.Format(one)
	if strings.Contains(class, "{}*") { // no name can hold a brace
		class = strings.ReplaceAll(class, "{}*", one(xmlbridge.Name{Local: "*"}))
	}
	return sign + "<" + strings.ReplaceAll(class, "|", " | ") + ">"
}

// declarations returns the lines that declare the namespaces used so far.
func (p *prefixes) declarations() (lines []string) {
	quote := func(s string) string {
		text, _ := datatype.Literal(s).Syntax(nil, p.of)
		return text
	}
	if p.byDefault != "" {
		lines = append(lines, "default namespace = "+quote(p.byDefault))
	}
	for _, prefix := range slices.Sorted(maps.Keys(p.used)) {
		lines = append(lines, "namespace "+prefix+" = "+quote(p.used[prefix]))
	}
	return lines
}
