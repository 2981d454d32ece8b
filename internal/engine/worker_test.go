package engine

import (
	"fmt"
	"strings"
	"testing"

	"github.com/xre/xre/spec"
	"github.com/xre/xre/xmlbridge"
)

func TestADTDOfOneDocumentIsNotKept(t *testing.T) {
	e := &Engine{Loader: spec.NewLoader(xmlbridge.NewResolver(xmlbridge.ResolverOptions{}))}
	for i := range keptValidators {
		document := fmt.Sprintf("<!DOCTYPE e%d [<!ELEMENT e%[1]d EMPTY>]><e%[1]d/>", i)
		if found := e.CheckNamed(t.Context(), "d.xml", strings.NewReader(document), Ref{}).Findings; len(found) > 0 {
			t.Fatal(found)
		}
	}
	if kept := len(e.borrow().validators); kept != firstValidators {
		t.Errorf("%d validators are kept", kept)
	}
}
