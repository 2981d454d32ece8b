package output

import (
	"testing"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/xmlbridge"
)

func contentOf(t *testing.T, content string) (*retype.Store, *retype.Content) {
	options := between(t, "r[]", "r["+content+"]", "<r/>").options
	return options.Store, options.Type.Element().Content()
}

func TestAnAttributeIsFreeIfNothingElseDependsOnIt(t *testing.T) {
	for content, want := range map[string]bool{
		"@k[String]?":                   true,
		"@<*>[String]*":                 true,
		"@k[String]":                    false,
		"@k[Int]?":                      false,
		"@k[xsd.ID]?":                   false,
		"(@k[String] | @j[String])?":    false,
		"(@k[String], @j[String])?":     false,
		"(@<*>[String], @<*>[String])*": false,
	} {
		store, c := contentOf(t, content)
		if got := IsFree(store, c, xmlbridge.Name{Local: "k"}, []byte("x")); got != want {
			t.Errorf("%s: got %v", content, got)
		}
	}
}

func TestContentIsMixedIfTextMayStandBetweenAnyElements(t *testing.T) {
	for content, want := range map[string]bool{
		"(String | a[])*": true, "String & a[]": true, "b[], (String | a[]){0,2}": true,
		"(String | a[])?": false, "(String, a[])?": false, "(Int | a[])*": false,
	} {
		if _, c := contentOf(t, content); isMixed(c.Type) != want {
			t.Errorf("%s: got %v", content, !want)
		}
	}
}

func TestOnlyARequiredXSINilMakesAContentNil(t *testing.T) {
	for content, want := range map[string]bool{
		`@xsi:nil["true"]`: true, `@xsi:nil["true"]?`: false, "@k[String]": false, "@<*>[String]": false,
	} {
		if store, c := contentOf(t, content); needsNil(store, c.Type) != want {
			t.Errorf("%s: got %v", content, !want)
		}
	}
}
