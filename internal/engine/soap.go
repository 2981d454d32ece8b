package engine

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/xmlbridge"
)

const (
	soap11 = "http://schemas.xmlsoap.org/soap/envelope/"
	soap12 = "http://www.w3.org/2003/05/soap-envelope"
)

// An envelopeKey names the messages of one version of SOAP whose payloads fit a schema.
type envelopeKey struct {
	payload *retype.Schema
	space   string
}

// forPayloads returns the schemas to check a document with. If it is a SOAP envelope,
// an XSD that does not describe envelopes is taken to describe their payloads.
func (e *Engine) forPayloads(s *xmlbridge.Scanner, schemas []*retype.Schema) ([]*retype.Schema, diag.List) {
	isXSD := func(schema *retype.Schema) bool { return schema.Language == retype.XSD }
	i := slices.IndexFunc(schemas, isXSD) // the XSDs form one set
	if i < 0 || !s.PeekRoot() {
		return schemas, nil
	}
	root, payload := s.Name().Name, schemas[i]
	declaresRoot := func(global *retype.Term) bool { return global.Names().Contains(root) }
	isEnvelope := root.Local == "Envelope" && (root.Space == soap11 || root.Space == soap12)
	_, isUnread := payload.Missing[root.Space]
	if !isEnvelope || isUnread || slices.ContainsFunc(payload.Globals, declaresRoot) {
		return schemas, nil
	}
	schemas = slices.Clone(schemas)
	schemas[i], _ = e.envelopes.Get(envelopeKey{payload, root.Space}, func() (*retype.Schema, error) {
		return WithStart(payload, envelope{payload, root.Space}.term()), nil
	})
	if describesService(payload) {
		return schemas, nil
	}
	return schemas, diag.List{diag.New(diag.Holds, "soap-payload", s.Location(),
		"this is a SOAP envelope, which the schema does not describe, so the payload in its Body is checked")}
}

// describesService tells a WSDL, to which envelopes are no surprise, from a plain XSD.
func describesService(s *retype.Schema) bool { return !strings.EqualFold(filepath.Ext(s.File), ".xsd") }

// An envelope builds the type of SOAP messages (SOAP 1.1, §4; SOAP 1.2 part 1, §5).
type envelope struct {
	*retype.Schema
	space string
}

// term leaves the headers alone: the schema of a header seldom allows the attributes that SOAP puts on it.
// Only a service may answer with a fault or with nothing. Against an XSD, that would pass with nothing checked.
func (v envelope) term() *retype.Term {
	s := v.Store
	payload := s.Plus(v.Start)
	if describesService(v.Schema) {
		payload = s.Choice(s.Star(v.Start), v.fault())
	}
	header := v.element(v.space, "Header", s.Star(s.AnyElement()))
	parts := s.Seq(s.Optional(header), v.element(v.space, "Body", payload))
	if v.space == soap11 {
		trailer := s.Element(retype.AnyName().Except(retype.InSpace("", soap11)), s.Any())
		parts = s.Seq(parts, s.Star(trailer))
	}
	return v.element(v.space, "Envelope", parts)
}

func (v envelope) fault() *retype.Term {
	s := v.Store
	open := func(space, local string) *retype.Term { return v.element(space, local, s.AnyChildren()) }
	if v.space == soap11 {
		return v.element(soap11, "Fault", s.Seq(open("", "faultcode"), open("", "faultstring"),
			s.Optional(open("", "faultactor")), s.Optional(v.element("", "detail", v.details()))))
	}
	return v.element(soap12, "Fault", s.Seq(open(soap12, "Code"), open(soap12, "Reason"),
		s.Optional(open(soap12, "Node")), s.Optional(open(soap12, "Role")),
		s.Optional(v.element(soap12, "Detail", v.details()))))
}

// details returns the content of a fault's detail, in which an element is checked if it is declared.
func (v envelope) details() *retype.Term {
	s := v.Store
	var declared []xmlbridge.Name
	for _, global := range v.Globals {
		_, _, names := global.Names().Form()
		declared = append(declared, names...)
	}
	other := s.Element(retype.AnyName().Except(retype.Named(declared...)), s.Any())
	return s.Star(s.Choice(s.Choice(v.Globals...), other, s.Text(datatype.String())))
}

func (v envelope) element(space, local string, children *retype.Term) *retype.Term {
	name := retype.Named(xmlbridge.Name{Space: space, Local: local})
	return v.Store.Element(name, v.Store.Seq(v.Store.AnyAttributes(), children))
}
