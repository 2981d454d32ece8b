package datatype

import (
	"math/rand/v2"
	"strings"
	"testing"
)

func TestStreamAgreesWithAccepts(t *testing.T) {
	narrow := func(base *Type, name, value string) *Type {
		return must(Narrow(base, []Facet{{Name: name, Value: value}}))
	}
	integer, letters := Builtin("integer"), must(Pattern("[a-zé ]+"))
	types := []*Type{
		String(), integer, letters, Literal("a "), Enumeration("a", "1 a"),
		Builtin("NCName"), Builtin("anyURI"), Builtin("boolean"), Builtin("QName"), Builtin("NMTOKENS"),
		narrow(String(), "maxLength", "3"), narrow(Builtin("token"), "length", "3"),
		narrow(Builtin("normalizedString"), "pattern", "a* +1*"),
		narrow(Builtin("hexBinary"), "minLength", "2"), narrow(Builtin("base64Binary"), "maxLength", "4"),
		narrow(List(integer), "length", "2"), narrow(List(integer), "pattern", "1( 1)*"),
		Union(integer, letters), Intersect(letters, Builtin("Name")), Except(letters, Literal("a")), Concat(integer, letters),
	}
	pieces, r := []string{"a", "1", " ", "\n ", "é", "AA", "==", "%"}, rand.New(rand.NewPCG(1, 2))
	for _, typ := range types {
		accepted := 0
		for range 2000 {
			stream, whole := typ.NewStream(nil), ""
			for range r.IntN(4) {
				var chunk strings.Builder
				for range r.IntN(3) {
					chunk.WriteString(pieces[r.IntN(len(pieces))])
				}
				stream.Add([]byte(chunk.String()))
				whole += chunk.String()
			}
			got := stream.Accepts()
			if got != typ.Accepts([]byte(whole), nil) {
				t.Fatalf("%s on %q: the stream says %v", typ, whole, got)
			}
			if got {
				accepted++
			}
		}
		if accepted == 0 {
			t.Errorf("no text was of type %s", typ)
		}
	}
}
