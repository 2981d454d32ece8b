package pattern

import (
	"errors"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype/datatype"
)

// The datatype libraries that are known, besides the built-in one, whose URI is empty.
const (
	XSDLibrary           = "http://www.w3.org/2001/XMLSchema-datatypes"
	compatibilityLibrary = "http://relaxng.org/ns/compatibility/datatypes/1.0"
)

// A Datatype is the type that a data or value pattern names.
type Datatype struct {
	Library, Name string
	Params        []Param    // of a data pattern
	Literal       string     // of a value pattern
	Prefixes      Namespaces // in scope at Literal

	checked *datatype.Type
}

// A Param narrows a datatype.
type Param struct {
	Name, Value string
	Place       diag.Place
}

// Namespaces gives the namespace of a prefix; the empty prefix is the default namespace.
type Namespaces func(prefix string) (string, bool)

// Namespace implements datatype.Context.
func (n Namespaces) Namespace(prefix string) (string, bool) {
	if n == nil {
		return "", false
	}
	return n(prefix)
}

// IsUnparsedEntity implements datatype.Context. Entities are declared by documents, so a schema may name any.
func (Namespaces) IsUnparsedEntity(string) bool { return true }

// IDType returns "ID", "IDREF" or "IDREFS" for a type that has that meaning, and otherwise "".
func (d *Datatype) IDType() string {
	if d.Name == "ID" || d.Name == "IDREF" || d.Name == "IDREFS" {
		return d.Name
	}
	return ""
}

// LacksLibrary reports whether d names a type of XML Schema that the built-in library, which it is in, does not have.
func (d *Datatype) LacksLibrary() bool {
	return d.Library == "" && d.Name != "string" && d.Name != "token" && datatype.Builtin(d.Name) != nil
}

const codeDatatype diag.Code = "rng-datatype"

// CheckType checks the datatype of a data or value pattern, with its parameters or its value (section 4.16).
func (p *Pattern) CheckType() (fault *diag.Diagnostic) {
	d := p.Datatype
	switch {
	case d.Library == "" && d.Name != "string" && d.Name != "token":
		return p.Place.Errorf(codeDatatype, `the built-in datatypes are "string" and "token", and not %q`, d.Name).
			WithHint("for the types of XML Schema, set datatypeLibrary=%q", XSDLibrary)
	case d.Library != "" && d.Library != XSDLibrary && d.Library != compatibilityLibrary:
		return p.Place.Errorf(codeDatatype, "the datatype library %q is not supported", d.Library)
	case d.Library != XSDLibrary && len(d.Params) > 0:
		return d.Params[0].Place.Errorf(codeDatatype,
			"the datatype %q takes no parameters outside the library of XML Schema", d.Name)
	case d.Library == "":
		return nil // no value of these is wrong, so the type can wait until it is used
	case d.Library == XSDLibrary && (d.Name == "anyAtomicType" || d.Name == "untypedAtomic"):
		d.Name = "string" // these two are from XPath, but schemas written for Jing may use them
	case datatype.Builtin(d.Name) == nil, d.Name == "anySimpleType",
		d.Library == compatibilityLibrary && d.IDType() == "":
		return p.Place.Errorf(codeDatatype, "there is no datatype %q in %s", d.Name, d.Library)
	}
	d.checked, fault = p.narrow(datatype.Builtin(d.Name))
	return fault
}

// Type returns the text type of a data or value pattern that passed CheckType, less any exception.
func (p *Pattern) Type() *datatype.Type {
	if p.Datatype.checked != nil {
		return p.Datatype.checked
	}
	t, _ := p.narrow(datatype.Builtin(p.Datatype.Name))
	return t
}

func (p *Pattern) narrow(base *datatype.Type) (*datatype.Type, *diag.Diagnostic) {
	d := p.Datatype
	if p.Op == Value {
		t, err := datatype.Equal(base, d.Literal, d.Prefixes)
		if err != nil {
			reason, _ := base.Explain([]byte(d.Literal), d.Prefixes)
			return nil, p.Place.Errorf(codeDatatype,
				"%q is not a value of the type %s: it %s", d.Literal, d.Name, reason)
		}
		return t, nil
	}
	if len(d.Params) == 0 {
		return base, nil
	}
	facets := lists.Map(d.Params, func(p Param) datatype.Facet { return datatype.Facet{Name: p.Name, Value: p.Value} })
	t, err := datatype.Params(base, facets)
	if err == nil {
		return t, nil
	}
	at := p.Place
	if facet, ok := errors.AsType[*datatype.FacetError](err); ok {
		at = d.Params[facet.Index].Place
	}
	return nil, at.Errorf(codeDatatype, "%v", err)
}
