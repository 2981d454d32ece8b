package readback

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/xre/xre/internal/attlist"
	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/transform/internal/output"
	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// forms returns the prologs that a result may have, from the one that is nearest to the input's.
//
// Whether a DOCTYPE does harm depends on the whole result: <!ATTLIST item old CDATA "no"> is harmless
// until some <item> lacks that attribute where the type forbids it. So a form that lets a DOCTYPE add to
// the value has to be tried. The last form adds nothing, and is read as the very value that was proved.
func (w *Writer) forms(root value.Value) (forms []output.Form) {
	if w.mayKeepDoctype(root) {
		forms = w.keepingForms()
	}
	var form output.Form
	if w.given != nil {
		isBare := strings.TrimSpace(*w.program.Doctype) == root.Name().Local // as in <!DOCTYPE html>
		form.Dependent = w.given.SystemID != "" && !isBare || strings.Contains(*w.program.Doctype, "%")
		form.UTF8 = !w.canSpell(*w.program.Doctype)
	}
	forms = append(forms, form)
	for _, declarations := range []string{w.unparsedEntities(), w.cancelledDefaults(root)} {
		if declarations != "" {
			form.Declarations += declarations
			form.UTF8 = form.UTF8 || !w.canSpell(declarations)
			forms = append(forms, form)
		}
	}
	return forms
}

func (w *Writer) keepingForms() []output.Form {
	forms := []output.Form{{KeepsDoctype: true}}
	if w.input.Prolog.Standalone {
		forms = append(forms, output.Form{KeepsDoctype: true, Dependent: true})
	}
	if w.changesFolder() {
		forms = append(forms, output.Form{KeepsDoctype: true, Dependent: true, Detached: true})
	}
	return forms
}

func (w *Writer) changesFolder() bool {
	return w.options.Destination != "" && filepath.Dir(w.options.Destination) != filepath.Dir(w.base)
}

// travels reports whether a result is valid at its destination, where the files that its DOCTYPE names may be missing.
func (w *Writer) travels(ctx context.Context, form output.Form, text *Text) bool {
	return form.Detached || !w.changesFolder() || w.isValid(ctx, w.options.Destination, text, w.types[0])
}

func (w *Writer) isValid(ctx context.Context, path string, text *Text, v *validators) bool {
	valid := false
	err := text.read(ctx, func(r io.Reader) { valid = w.validate(ctx, path, r, v) == nil })
	return valid && err == nil
}

func (w *Writer) mayKeepDoctype(root value.Value) bool {
	p, doctype := w.program, w.input.Prolog.Doctype
	if doctype == nil || p.Doctype != nil || root.Name() != w.input.Root().Name() {
		return false
	}
	// A DTD that cannot be read cannot be tried.
	// If the program leaves a DTD for another type, it is taken for that DTD.
	leavesDTD := p.InputDTD != nil && p.InputDTD != p.OutputDTD
	return doctype.DTD.Unread == nil || !leavesDTD
}

// A doctypeKey names the grammar of the documents that share an external subset.
type doctypeKey struct {
	grammar *xmlbridge.Grammar
	root    string
}

// fitsDoctype reports whether a result is valid under the DOCTYPE that it has kept, if the input was.
// If the input was not, the DOCTYPE is there for its entities, and claims nothing.
func (w *Writer) fitsDoctype(ctx context.Context, root value.Value, text *Text) bool {
	isInput := w.joining == nil && root.Untouched() && root.Origin() == w.input.Root().ID
	if w.program.Edits || isInput && w.program.SchemaLocation == nil && w.spelling == nil && !w.options.Indent {
		return true
	}
	grammar := w.ownGrammar()
	if grammar == nil || w.isValid(ctx, w.base, text, grammar) {
		return true
	}
	if w.inputFitsDoctype == nil {
		w.inputFitsDoctype = new(w.validate(ctx, w.base, w.open(), grammar) == nil)
	}
	return !*w.inputFitsDoctype && ctx.Err() == nil
}

func (w *Writer) ownGrammar() *validators {
	doctype := w.input.Prolog.Doctype
	if !doctype.DTD.SharesGrammar() || len(doctype.DTD.Violations)+len(doctype.DTD.UnparsedEntities()) > 0 {
		return validatorsFor(doctype)
	}
	key := doctypeKey{doctype.DTD.Grammar, doctype.Root}
	grammar, _ := w.doctypes.Get(key, func() (*validators, error) { return validatorsFor(doctype), nil })
	return grammar
}

// canSpell reports whether the input's encoding has every character of a text, as a DOCTYPE needs.
func (w *Writer) canSpell(text string) bool {
	encoder := w.input.Prolog.Encoding.NewWriter(io.Discard)
	// No reference may stand in a comment, so there a missing character is an error.
	_, err := io.WriteString(encoder, "<!--"+strings.ReplaceAll(text, ">", "")+"-->")
	return err == nil && encoder.Close() == nil
}

// unparsedEntities declares again those of the input, which a value of the type ENTITY may name.
func (w *Writer) unparsedEntities() string {
	old := w.input.Prolog.Doctype
	if old == nil {
		return ""
	}
	var text strings.Builder
	declared := map[string]bool{} // notations
	if w.given != nil {
		for _, n := range w.given.DTD.Notations {
			declared[n.Name] = true
		}
	}
	for _, e := range old.DTD.UnparsedEntities() {
		for _, n := range old.DTD.Notations {
			if n.Name == e.Notation && !declared[n.Name] {
				declared[n.Name] = true
				fmt.Fprintf(&text, "<!NOTATION %s %s>", n.Name, externalID(n.PublicID, n.SystemID))
			}
		}
		fmt.Fprintf(&text, "<!ENTITY %s %s NDATA %s>", e.Name, externalID(e.PublicID, e.SystemID), e.Notation)
	}
	return text.String()
}

func externalID(public, system string) string {
	quote := `"`
	if strings.Contains(system, quote) {
		quote = "'"
	}
	switch {
	case public == "":
		return "SYSTEM " + quote + system + quote
	case system == "":
		return `PUBLIC "` + public + `"`
	}
	return `PUBLIC "` + public + `" ` + quote + system + quote
}

// cancelledDefaults declares, without their defaults, the attributes that the program's DOCTYPE would
// add to the elements of a result. The first declaration of an attribute binds (XML 1.0, 3.3).
func (w *Writer) cancelledDefaults(root value.Value) string {
	if w.given == nil || len(w.given.DTD.Attlists) == 0 {
		return ""
	}
	locals := output.Names(root, func(n xmlbridge.Name) string { return n.Local })
	var text strings.Builder
	for _, list := range w.given.DTD.Attlists {
		_, local := xmlname.Split(list.Element)
		for _, a := range list.Attrs {
			if (locals[local] || w.joining != nil) && attlist.HasDefault(a) {
				fmt.Fprintf(&text, "<!ATTLIST %s %s CDATA #IMPLIED>", list.Element, a.Name)
			}
		}
	}
	return text.String()
}
