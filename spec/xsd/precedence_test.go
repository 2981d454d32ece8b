package xsd_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/xre/xre/pdmatch"
)

// A part is a content model for the naive reference: an element, the wildcard "*", a sequence ",", a choice "|" or an xs:all "&".
type part struct {
	op          byte
	least, most int // most is -1 if there is no bound
	members     []part
}

func (p part) String() string {
	occurs := strings.Replace(fmt.Sprintf(` minOccurs="%d" maxOccurs="%d"`, p.least, p.most), "-1", "unbounded", 1)
	switch kind := map[byte]string{',': "sequence", '|': "choice", '&': "all"}[p.op]; {
	case p.op == '*':
		return `<any processContents="skip"` + occurs + "/>"
	case kind != "":
		return "<" + kind + occurs + ">" + strings.Trim(fmt.Sprint(p.members), "[]") + "</" + kind + ">"
	}
	return fmt.Sprintf(`<element name="%c" type="int"%s/>`, p.op, occurs)
}

func (p part) nullable() bool {
	count := 0
	for _, m := range p.members {
		if m.nullable() {
			count++
		}
	}
	return p.least == 0 || (p.op == ',' || p.op == '&') && count == len(p.members) || p.op == '|' && count > 0
}

// steps returns what may be left of some parts after a child has matched a leaf with the given op.
func steps(rest []part, op byte) (left [][]part) {
	if len(rest) == 0 {
		return nil
	}
	p, tail := rest[0], rest[1:]
	if p.nullable() {
		left = steps(tail, op)
	}
	if p.most != 1 {
		tail = append([]part{{p.op, max(p.least-1, 0), max(p.most-1, -1), p.members}}, tail...)
	}
	var inner [][]part
	switch p.op {
	case op:
		inner = [][]part{nil}
	case ',':
		inner = steps(p.members, op)
	case '|':
		for i := range p.members {
			inner = append(inner, steps(p.members[i:i+1], op)...)
		}
	case '&':
		for i := range p.members {
			for _, left := range steps(p.members[i:i+1], op) {
				inner = append(inner, []part{{'&', 1, 1, slices.Concat(p.members[:i], left, p.members[i+1:])}})
			}
		}
	}
	for _, parts := range inner {
		left = append(left, append(parts[:len(parts):len(parts)], tail...))
	}
	return left
}

// accepts is the rule itself: a wildcard gets a child only if no element particle can take it.
// A capital is a child whose text is no int, so that only a wildcard accepts it.
func accepts(rest []part, children string) bool {
	if children == "" {
		return part{op: ',', least: 1, members: rest}.nullable()
	}
	left := steps(rest, children[0]|' ')
	if len(left) > 0 && children[0] < 'a' {
		return false
	}
	if len(left) == 0 {
		left = steps(rest, '*')
	}
	for _, parts := range left {
		if accepts(parts, children[1:]) {
			return true
		}
	}
	return false
}

// randomPart gives a group more than one round only if it starts with an element, where the lowering is exact.
func randomPart(r *rand.Rand, depth int) part {
	bounds := [][2]int{{1, 1}, {0, 1}, {0, 1}, {0, -1}, {1, -1}, {0, 2}, {2, 3}}[r.IntN(7)]
	p := part{op: "ab*,,|"[r.IntN(3+3*min(depth, 1))], least: bounds[0], most: bounds[1]}
	if p.op == ',' || p.op == '|' {
		for range 2 + r.IntN(2) {
			p.members = append(p.members, randomPart(r, depth-1))
		}
		if p.most != 1 {
			p.op, p.members[0] = ',', part{op: "ab"[r.IntN(2)], least: 1, most: 1}
		}
	}
	return p
}

var tags = strings.NewReplacer("a", "<a>1</a>", "b", "<b>1</b>", "A", "<a/>", "B", "<b/>", "x", "<x/>")

func shortWords() []string {
	words := []string{""}
	for i := 0; len(words[i]) < 4; i++ {
		for _, c := range "abABx" {
			words = append(words, words[i]+string(c))
		}
	}
	return words
}

func TestANamedElementWinsOverAWildcard(t *testing.T) {
	words := shortWords()
	seeds := uint64(80)
	if testing.Short() {
		seeds = 20
	}
	for seed := range seeds {
		r := rand.New(rand.NewPCG(seed, 0))
		model := part{',', 1, 1, []part{randomPart(r, 2), randomPart(r, 1), randomPart(r, 0)}}
		v := pdmatch.NewValidator(files{"main.xsd": schema("", root(model.String()))}.mustLoad(t))
		v.MaxErrors = 1
		for range 120 {
			word := words[r.IntN(1+r.IntN(len(words)))] // short ones are likelier
			found := v.ValidateBytes(t.Context(), "doc.xml", []byte("<r>"+tags.Replace(word)+"</r>"))
			if want := accepts([]part{model}, word); want != (len(found) == 0) {
				t.Fatalf("seed %d: %s on %q: got %v, want valid = %v", seed, model, word, found, want)
			}
		}
	}
}

// The size is quadratic in the optional elements, though there are 2⁶⁰ ways to leave some out.
func TestPrecedenceKeepsTermsSmall(t *testing.T) {
	var model strings.Builder
	for i := range 60 {
		fmt.Fprintf(&model, `<element name="e%d" minOccurs="0" maxOccurs="1000"/>`, i)
	}
	model.WriteString(`<any processContents="skip" minOccurs="0" maxOccurs="unbounded"/>`)
	s := files{"main.xsd": schema("", root("<sequence>"+model.String()+"</sequence>"))}.mustLoad(t)
	if size := s.Start.Element().Content().Type.Size(); size > 60_000 {
		t.Errorf("the content has %d parts", size)
	}
}
