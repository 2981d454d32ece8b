package schematron

import (
	"slices"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/spelling"
	"github.com/xre/xre/internal/xpath/xdm"
	"github.com/xre/xre/spec/internal/markup"
)

// allowedIn returns the Schematron elements that may stand in one that holds no text, or else nil.
func allowedIn(kind string) []string {
	switch kind {
	case "schema":
		return []string{"title", "ns", "p", "let", "phase", "pattern", "rules", "diagnostics", "properties"}
	case "phase":
		return []string{"title", "p", "let", "active"}
	case "pattern":
		return []string{"title", "p", "let", "rule", "param", "ns"}
	case "rules":
		return []string{"title", "p", "rule"}
	case "rule":
		return []string{"title", "p", "let", "assert", "report", "extends", "key"}
	case "diagnostics":
		return []string{"diagnostic"}
	case "properties":
		return []string{"property"}
	}
	return nil
}

// survey checks how the elements in e nest, so that no misspelt one is passed over,
// and notes those that others refer to. Elements of other vocabularies are annotations.
func (c *compiler) survey(e *markup.Element, kind string) {
	allowed := allowedIn(kind)
	for _, child := range e.Children {
		c.try(func() {
			switch local := child.Name.Local; {
			case child.Name.Space == markup.XSLT:
				c.surveyXSLT(child)
			case local == "" || child.Name.Space != "" && !markup.IsSchematron(child.Name.Space):
			case child.Name.Space == "":
				panic(faultf(child, "<%s> is in no namespace, so it is not Schematron's", local))
			case !slices.Contains(allowed, local):
				panic(misplaced(child, kind, allowed))
			default:
				c.note(child, kind)
			}
		})
	}
}

func misplaced(e *markup.Element, parent string, allowed []string) *diag.Diagnostic {
	if e.Name.Local == "group" {
		return unsupported(e.Place, "<group> is not supported")
	}
	d := faultf(e, "<%s> is not allowed in <%s>", e.Name.Local, parent)
	d.Expected = strings.Join(allowed, ", ")
	if meant, found := spelling.Closest(e.Name.Local, slices.Values(allowed)); found {
		d.Hint = "did you mean <" + meant + ">?"
	}
	return d
}

func (c *compiler) surveyXSLT(e *markup.Element) {
	switch {
	case isXSLT(e, "function") || isXSLT(e, "key"):
		c.xslt = append(c.xslt, e)
	case !isVariable(e) && !isXSLT(e, "output"):
		panic(unsupported(e.Place, "xsl:%s is not supported here", e.Name.Local))
	}
}

func (c *compiler) note(e *markup.Element, parent string) {
	kind := e.Name.Local
	if id := e.Value("id"); id != "" && c.find(kind, id) == nil && (kind != "rule" || isAbstract(e)) {
		c.byID[[2]string{kind, id}] = e
	}
	for _, name := range []string{"visit-each", "when", "from"} {
		if a := e.Attr(name); a != nil {
			panic(unsupported(a.Place, "the attribute `%s` is not supported", name))
		}
	}
	switch {
	case kind == "ns":
		c.prefixes = append(c.prefixes, [2]string{required(e, "prefix").Value, required(e, "uri").Value})
	case kind == "title" && parent == "schema":
		c.title = plainText(e)
	case allowedIn(kind) != nil:
		c.survey(e, kind)
	}
	for _, key := range children(e, "key") { // of Schematron 1.5, for the nodes that its rule is for
		definition := *key
		definition.Attrs = append(slices.Clone(key.Attrs), *required(e, "context"))
		c.xslt = append(c.xslt, &definition)
	}
}

// attributesOf returns those attributes of a kind of element that bear on what is checked or reported.
func attributesOf(kind string) []string {
	switch kind {
	case "schema":
		return []string{"queryBinding", "defaultPhase"}
	case "pattern":
		return []string{"abstract", "is-a", "documents"}
	case "rule":
		return []string{"abstract", "flag", "role", "subject"}
	case "assert", "report":
		return []string{"flag", "role", "severity", "subject", "diagnostics", "properties"}
	}
	return nil
}

// findMisspeltAttributes notes the attributes within e that look like one of those. Any other is an annotation.
func (c *compiler) findMisspeltAttributes(e *markup.Element) {
	for _, a := range e.Attrs {
		meant, found := spelling.Closest(a.Name.Local, slices.Values(attributesOf(e.Name.Local)))
		if found && a.Name.Space == "" && markup.IsSchematron(e.Name.Space) && e.Attr(meant) == nil {
			d := a.Place.Errorf("bad-schematron", "<%s> has no attribute `%s`", e.Name.Local, a.Name.Local)
			c.faults = append(c.faults, d.WithHint("did you mean `%s`?", meant))
		}
	}
	for _, child := range e.Children {
		c.findMisspeltAttributes(child)
	}
}

func plainText(e *markup.Element) string {
	var text strings.Builder
	for _, child := range e.Children {
		text.WriteString(child.Text + plainText(child))
	}
	return xdm.Collapse(text.String())
}
