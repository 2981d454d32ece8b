package pattern

import (
	"regexp"
	"sync"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/retype/datatype"
)

// RELAX NG's conformance tests hold patterns to two rules more than XSD's do: a "-" in a class is always
// escaped, and no block of surrogates is named. Jing enforces both and libxml2 neither, so they are flaws.
var (
	anyEscape  = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(?s)\\[pP]\{.*?\}|\\.`) })
	bareHyphen = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\[\^?-|-\]|--\[`) })
	surrogates = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^\\[pP]\{Is\w*Surrogates\}`) })
)

// MendRegexes mends the pattern parameters under p that are loosely written, and returns their flaws.
func (p *Pattern) MendRegexes() (flaws diag.List) {
	switch p.Op {
	case Data:
		flaws = p.Datatype.mendRegexes()
	case Grammar:
		flaws = mendComponents(p.Components)
	}
	for _, child := range p.Children {
		flaws = append(flaws, child.MendRegexes()...)
	}
	return flaws
}

func mendComponents(components []*Component) (flaws diag.List) {
	for _, c := range components {
		if c.Body != nil {
			flaws = append(flaws, c.Body.MendRegexes()...)
		}
		flaws = append(flaws, mendComponents(c.Overrides)...)
	}
	return flaws
}

func (d *Datatype) mendRegexes() (flaws diag.List) {
	for i := range d.Params {
		param := &d.Params[i]
		if param.Name != "pattern" {
			continue
		}
		switch mended, ok := datatype.MendPattern(param.Value); {
		case !ok: // CheckType reports it
		case mended != param.Value:
			_, err := datatype.Params(datatype.String(), []datatype.Facet{{Name: param.Name, Value: param.Value}})
			flaws = append(flaws, param.Place.Errorf(codeDatatype, "%v", err).WithHint("write %s", mended))
			param.Value = mended
		case refusedByJing(mended) != "":
			flaws = append(flaws, param.Place.Errorf(codeDatatype, "in RELAX NG, %s", refusedByJing(mended)))
		}
	}
	return flaws
}

// refusedByJing returns the further rule that a correct XSD regex breaks, or "".
func refusedByJing(regex string) (rule string) {
	// With its escapes gone, every bracket in a correct regex opens or closes a class.
	plain := anyEscape().ReplaceAllStringFunc(regex, func(escape string) string {
		if surrogates().MatchString(escape) {
			rule = "a pattern cannot name " + escape + ", since surrogates are not characters"
		}
		return "e"
	})
	if bareHyphen().MatchString(plain) {
		return `a pattern must write \- for "-" in a class, even first or last`
	}
	return rule
}
