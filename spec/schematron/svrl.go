package schematron

import (
	"io"
	"slices"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/xpath/xdm"
	"github.com/xre/xre/xmlbridge"
)

// A firing is one use of a rule.
type firing struct {
	rule   *rule
	events []*event
}

// An event is an assert that failed, or a report that fired.
type event struct {
	*assertion
	location, text string
	remarks        []string // as XML, for each of the assertion's
}

// markupOf returns items as the content of an element.
func markupOf(s xdm.Seq) string {
	var text []byte
	for _, item := range s {
		if n, isNode := item.(*xdm.Node); isNode && n.Kind() <= xdm.ElementNode {
			text = n.AppendXML(text)
		} else {
			text = xmlbridge.AppendText(text, legal(item.String()))
		}
	}
	return string(text)
}

// legal replaces what XML 1.0 cannot hold, which a file name or a document in XML 1.1 may bring.
func legal(s string) string {
	return strings.Map(func(c rune) rune {
		if !xmlbridge.IsChar(c) {
			return '\uFFFD'
		}
		return c
	}, s)
}

type svrlWriter struct {
	text []byte
	open []string
}

// start writes a start tag. Attributes are names and values in turn, and those that are empty are left out.
func (w *svrlWriter) start(name string, attributes ...string) {
	w.text = append(w.text, strings.Repeat("  ", len(w.open))+"<svrl:"+name...)
	for a := range slices.Chunk(attributes, 2) {
		if a[1] != "" {
			w.text = append(xmlbridge.AppendAttrValue(append(w.text, " "+a[0]+`="`...), legal(a[1]), '"'), '"')
		}
	}
	w.text, w.open = append(w.text, ">\n"...), append(w.open, name)
}

func (w *svrlWriter) end() {
	last := len(w.open) - 1
	w.text, w.open = append(w.text, strings.Repeat("  ", last)+"</svrl:"+w.open[last]+">\n"...), w.open[:last]
}

func (w *svrlWriter) empty(name string, attributes ...string) {
	w.start(name, attributes...)
	w.text, w.open = append(w.text[:len(w.text)-len(">\n")], "/>\n"...), w.open[:len(w.open)-1]
}

func (w *svrlWriter) content(markup string) {
	w.text = append(w.text, strings.Repeat("  ", len(w.open))+"<svrl:text>"+markup+"</svrl:text>\n"...)
}

func escaped(text string) string { return string(xmlbridge.AppendText(nil, legal(text))) }

// WriteSVRL writes reports that were made with [Options.SVRL] as one document of the Schematron Validation
// Report Language. Each diagnostic among all that is not an assertion of theirs, such as an error against an XSD,
// becomes a failed assert of a last pattern called xre. So no fault can pass unseen.
func WriteSVRL(to io.Writer, reports []*Report, all diag.List) error {
	w := &svrlWriter{text: []byte(`<?xml version="1.0" encoding="UTF-8"?>` + "\n")}
	rules := lists.Distinct(lists.Map(reports, func(r *Report) *Rules { return r.rules }))
	first := append(rules, &Rules{})[0]
	w.start("schematron-output", "xmlns:svrl", "http://purl.oclc.org/dsdl/svrl",
		"title", first.title, "phase", first.phase, "schemaVersion", first.version)
	for _, ns := range lists.Distinct(lists.FlatMap(rules, func(r *Rules) [][2]string { return r.prefixes })) {
		w.empty("ns-prefix-in-attribute-values", "prefix", ns[0], "uri", ns[1])
	}
	written := map[*diag.Diagnostic]bool{}
	for _, r := range reports {
		w.report(r)
		for d := range r.events {
			written[d] = true
		}
	}
	others := lists.Filter(all, func(d *diag.Diagnostic) bool { return !written[d] })
	if len(others) > 0 || len(reports) == 0 {
		w.others(others)
	}
	w.end()
	_, err := to.Write(w.text)
	return err
}

func (w *svrlWriter) report(r *Report) {
	for _, p := range r.rules.patterns {
		name := p.Value("name")
		for _, title := range children(p.Element, "title") {
			name = plainText(title)
		}
		w.empty("active-pattern", "id", p.Value("id"), "name", name, "role", p.Value("role"), "documents", r.document)
		for _, f := range r.firings[p] {
			w.empty("fired-rule", "context", f.rule.written,
				"id", f.rule.Value("id"), "role", f.rule.Value("role"), "flag", f.rule.Value("flag"))
			for _, e := range f.events {
				w.event(e)
			}
		}
	}
}

func (w *svrlWriter) event(e *event) {
	name := "failed-assert"
	if e.isReport {
		name = "successful-report"
	}
	w.start(name, "id", e.ID, "flag", e.Flag, "role", e.Role, "test", e.Test,
		"location", e.location, "see", e.Value("see"))
	for i, r := range e.assertion.remarks {
		kind := r.Name.Local
		w.start(kind+"-reference", kind, r.Value("id"), "role", r.Value("role"), "scheme", r.Value("scheme"))
		w.content(e.remarks[i])
		w.end()
	}
	w.content(escaped(e.text))
	w.end()
}

func (w *svrlWriter) others(found diag.List) {
	w.empty("active-pattern", "id", "xre")
	w.empty("fired-rule", "context", "/")
	for _, d := range found {
		flag := "fatal"
		if d.Outcome == diag.Holds {
			flag = "warning"
		}
		w.start("failed-assert", "id", string(d.Code), "flag", flag, "test", "false()", "location", "/")
		w.content(escaped(d.Error()))
		w.end()
	}
}
