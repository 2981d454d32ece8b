package keycheck

import (
	"slices"
	"strings"
	"testing"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/xmlbridge"
)

// A fakeDocument notes the codes that are reported, and counts the sites, which are costly to make and to keep.
type fakeDocument struct {
	codes []diag.Code
	sites int
}

func (*fakeDocument) Position(*xmlbridge.Attr) diag.Position { return diag.Position{File: "doc.xml"} }
func (d *fakeDocument) Report(found *diag.Diagnostic)        { d.codes = append(d.codes, found.Code) }
func (d *fakeDocument) Errors() int                          { return len(d.codes) }

func (d *fakeDocument) Site(*xmlbridge.Attr) Site {
	d.sites++
	return Site{}
}

func (d *fakeDocument) want(t *testing.T, input string, sites int, codes []diag.Code) {
	t.Helper()
	if d.sites != sites || !slices.Equal(d.codes, codes) {
		t.Errorf("%s: got %v and %d sites, want %v and %d", input, d.codes, d.sites, codes, sites)
	}
}

// Each word is a definition or a reference, and its value. Only a reference that must wait needs a site.
var cases = []struct {
	words string
	sites int
	fault string
}{
	{"def=a ref=a ref=a", 0, ""},
	{"ref=a ref=a def=a", 1, ""},
	{"def=a ref=b ref=b", 1, "unknown"},
	{"def=a def=b def=a", 1, "duplicate"},
}

func codes(fault, suffix string) []diag.Code {
	if fault == "" {
		return nil
	}
	return []diag.Code{diag.Code(fault + suffix)}
}

func TestKeysAndReferencesInEitherOrder(t *testing.T) {
	symbol := func(local string) *xmlbridge.Symbol { return &xmlbridge.Symbol{Name: xmlbridge.Name{Local: local}} }
	children := func(local string) []retype.Path {
		return []retype.Path{{Steps: []retype.NameClass{retype.Named(symbol(local).Name)}}}
	}
	itself := [][]retype.Path{{{}}}
	key := &retype.Key{Kind: retype.PrimaryKey, Selector: children("def"), Fields: itself}
	ref := &retype.Key{Kind: retype.KeyRef, Selector: children("ref"), Fields: itself, Refers: key}
	for _, declared := range [][]*retype.Key{{key, ref}, {ref, key}} {
		for _, c := range cases {
			doc := new(fakeDocument)
			k := NewKeys(doc, &KeyLists{})
			k.Start(symbol("r"), declared)
			for word := range strings.FieldsSeq(c.words) {
				name, text, _ := strings.Cut(word, "=")
				k.Start(symbol(name), nil)
				k.Field(nil, func() Value { return Value{Text: []byte(text), Type: datatype.String()} })
				k.End()
			}
			k.End()
			doc.want(t, c.words, c.sites, codes(c.fault, "-key"))
		}
	}
}

func TestIDsAndReferencesInEitherOrder(t *testing.T) {
	types := map[string]*datatype.Type{"def": datatype.Builtin("ID"), "ref": datatype.Builtin("IDREF")}
	for _, c := range cases {
		doc := new(fakeDocument)
		ids := NewIDs(doc)
		for word := range strings.FieldsSeq(c.words) {
			name, text, _ := strings.Cut(word, "=")
			ids.Add(types[name], []byte(text), nil, nil)
		}
		ids.Finish()
		doc.want(t, c.words, c.sites, codes(c.fault, "-id"))
	}
}
