package dtdsyntax

import (
	"bytes"
	"slices"

	"github.com/xre/xre/xmlbridge/internal/lex"
)

// A Fragment is a parameter entity whose text is a piece of a content model or of an attribute list.
type Fragment struct {
	Decl
	Mixed bool      // Model is a choice that also has #PCDATA
	Model *Particle // nil for attributes
	Attrs []*AttrDecl
}

// Fragments returns the parameter entities that can serve as named types, in the order declared.
func (d *DTD) Fragments() []Fragment {
	var fragments []Fragment
	for _, e := range d.declared {
		text := bytes.Trim(e.body.Text, " \t\r\n|,")
		if !bytes.ContainsAny(text, "|,(#\"'?*+") || text[0] == '<' {
			continue // a keyword, a name or declarations
		}
		f := Fragment{Decl: e.Decl}
		if own := parseDeclaration("<!ATTLIST a ", text, ">"); own != nil && own.Attlists != nil {
			f.Attrs = own.Attlists[0].Attrs
			fragments = append(fragments, f)
			continue
		}
		open, end := "<!ELEMENT a (", ")>"
		inParentheses, mixed := text[0] == '(', bytes.Contains(text, []byte("#PCDATA"))
		if mixed && inParentheses {
			open, end = "<!ELEMENT a ", ">"
		} else if mixed {
			end = ")*>"
		}
		if own := parseDeclaration(open, text, end); own != nil && len(own.Elements) == 1 {
			f.Mixed, f.Model = mixed, own.Elements[0].Model
			if mixed && !inParentheses {
				f.Model.Optional, f.Model.Repeats = false, false
			}
			fragments = append(fragments, f)
		}
	}
	return fragments
}

// parseDeclaration returns a DTD of the declaration that the pieces spell, or nil if they spell none.
func parseDeclaration(open string, text []byte, end string) *DTD {
	p := newParser(NewReader(lex.Options{}, "", slices.Concat([]byte(open), text, []byte(end))))
	if lex.Try(p.readMarkup) != nil || p.In.Peek() != 0 {
		return nil
	}
	return p.DTD
}
