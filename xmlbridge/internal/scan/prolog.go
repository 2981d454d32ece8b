package scan

import (
	"regexp"
	"sync"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/xmlbridge/internal/charset"
	"github.com/xre/xre/xmlbridge/internal/dtdsyntax"
	"github.com/xre/xre/xmlbridge/internal/lex"
)

// A Prolog is what a document says before its root element.
type Prolog struct {
	Encoding   charset.Encoding
	Version    string // "" if there is no XML declaration
	Standalone bool
	Doctype    *dtdsyntax.Doctype // nil if there is none
	Models     []Model            // the xml-model processing instructions
}

// A Model is an xml-model processing instruction, which names a schema.
type Model struct {
	Href, Type, SchemaTypeNS, Group string
	Phase                           string // of Schematron
	Location                        diag.Location
}

// IsUnparsedEntity reports whether the document's DTD declares an unparsed
// entity with a name, as a value of the type ENTITY requires.
func (p *Prolog) IsUnparsedEntity(name string) bool {
	if p.Doctype == nil {
		return false
	}
	e := p.Doctype.DTD.Entity(name)
	return e != nil && e.Notation != ""
}

var pseudoAttr = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(\S+?)\s*=\s*("[^"]*"|'[^']*')`) })

func parseModel(data []byte, at diag.Location) Model {
	m := Model{Location: at}
	fields := map[string]*string{
		"href": &m.Href, "type": &m.Type, "schematypens": &m.SchemaTypeNS, "group": &m.Group, "phase": &m.Phase,
	}
	for _, match := range pseudoAttr().FindAllSubmatch(data, -1) {
		field, literal := fields[string(match[1])], match[2]
		if field == nil {
			continue
		}
		*field = string(literal[1 : len(literal)-1])
		// The value may hold references. If it holds a bare "&" instead, it stays as written.
		_ = lex.Try(func() {
			value, _ := dtdsyntax.NewReader(lex.Options{}, "", literal).ReadAttrValue(nil)
			*field = string(value)
		})
	}
	return m
}
