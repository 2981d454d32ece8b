package wildcard_test

import (
	"testing"
	"testing/fstest"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/wildcard"
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/spec"
	"github.com/xre/xre/xmlbridge"
)

const schema = `<schema xmlns="http://www.w3.org/2001/XMLSchema" xmlns:t="urn:t" targetNamespace="urn:t">
  <element name="r"><complexType>
    <sequence>
      <element ref="t:g" minOccurs="0"/>
      <element name="slot" form="qualified" minOccurs="0"><complexType>
        <sequence><any processContents="lax" minOccurs="0"/></sequence>
      </complexType></element>
    </sequence>
    <attribute name="own"/><anyAttribute processContents="lax"/>
  </complexType></element>
  <element name="g"/>
  <attribute name="global"/>
</schema>`

func TestWithoutKeepsOnlyWhatIsDeclaredInPlace(t *testing.T) {
	files := xmlbridge.ResolverOptions{FS: fstest.MapFS{"s.xsd": {Data: []byte(schema)}}}
	s, err := spec.NewLoader(xmlbridge.NewResolver(files)).File("s.xsd")
	if err != nil {
		t.Fatal(err)
	}
	s.Start = wildcard.Without(s.Store, s.Start)
	for inside, want := range map[string]diag.Outcome{
		` own="1"><g/><slot/>`:          diag.Holds,
		`><slot><g/></slot>`:            diag.Fails,
		`><slot><other/></slot>`:        diag.Fails,
		`><g><other/></g>`:              diag.Fails,
		` other="1">`:                   diag.Fails,
		` xmlns:t="urn:t" t:global="">`: diag.Fails,
	} {
		scanner := xmlbridge.NewScanner(xmlbridge.Options{})
		scanner.ResetBytes("d.xml", []byte(`<r xmlns="urn:t"`+inside+`</r>`))
		if got := pdmatch.NewValidator(s).Validate(t.Context(), scanner); got.Outcome() != want {
			t.Errorf("<r%s</r> has outcome %d, want %d: %v", inside, got.Outcome(), want, got)
		}
	}
}
