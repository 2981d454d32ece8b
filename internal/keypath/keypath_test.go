package keypath

import (
	"strings"
	"testing"

	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/retype"
)

func TestStepsFitTheEndOfAChain(t *testing.T) {
	steps := []retype.NameClass{retype.Named(xmlname.Name{Local: "a"}), retype.AnyName()}
	fits := func(step retype.NameClass, local string) bool { return step.Contains(xmlname.Name{Local: local}) }
	for chain, want := range map[string][2]bool{ // for "a/*" and for ".//a/*"
		"": {}, "a": {}, "a b": {true, true}, "b a": {}, "x a b": {false, true}, "a b x": {},
	} {
		for i, deep := range []bool{false, true} {
			if got := Leads(&retype.Path{Deep: deep, Steps: steps}, strings.Fields(chain), fits); got != want[i] {
				t.Errorf("along %q, with deep %v: got %v", chain, deep, got)
			}
		}
	}
}
