package transform_test

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/xre/xre/transform"
	"github.com/xre/xre/xmlbridge"
)

// A sketch is a random document, spelt both with lines and comments, and bare on one line.
type sketch struct {
	*rand.Rand
	step, newline string
	laidOut, bare strings.Builder
	serial        int
}

func (s *sketch) write(text string) {
	s.laidOut.WriteString(text)
	s.bare.WriteString(text)
}

func (s *sketch) line(depth int) { s.laidOut.WriteString(s.newline + strings.Repeat(s.step, depth)) }

// element writes one that has a number, which any comment about it gives too.
func (s *sketch) element(name string, depth int) {
	s.serial++
	n := s.serial
	if depth > 0 && s.IntN(4) == 0 {
		fmt.Fprintf(&s.laidOut, "<!--above %d-->", n)
		s.line(depth)
	}
	s.write(fmt.Sprintf("<%s n='%d'", name, n))
	switch kind := s.IntN(8); {
	case depth == 0 || depth < 4 && kind < 4:
		s.write(">")
		for range 1 + s.IntN(3) {
			s.line(depth + 1)
			s.element(string(rune('a'+s.IntN(3))), depth+1)
		}
		s.line(depth)
		s.write("</" + name + ">")
	case kind == 4:
		s.write(">one" + s.newline + " two <i>three</i> </" + name + ">")
	case kind == 5:
		s.write(" xml:space='preserve'><i/><i><u/></i></" + name + ">")
	default:
		s.write("/>")
	}
	if depth > 0 && s.IntN(4) == 0 {
		fmt.Fprintf(&s.laidOut, " <!--beside %d-->", n)
	}
}

// changes are the clauses of rewrites. None parts an element from its comments.
var changes = []string{
	`case b[x] => d[descend(x)]`,
	`case a[@n[n], x as <* except i>[Any]+] => a[@n[n], w[descend(x)]]`,
	`case e as c[_] => new[k["1"], l[m[]]], e`,
	`case e as b[_] => e, new[k["1"]]`,
	`case <e as a|b|r>[@n[n], x as <*>[Any], y as <*>[Any]+] => <$e>[@n[n], descend(y), descend(x)]`,
	`case <e as c|r>[@n[n], x as <*>[Any], y as <*>[Any]+] => <$e>[@n[n], w[v[y]], x]`,
	`case w[x] => descend(x)`,
	`case c[x] => c[x, new[k[]]]`,
	`case a/c[_] => ()`,
	`case b/@n[n] => @n[n], @m[]`,
}

// The same program is run on both spellings. The bare one gets no layout, and so shows what the value is.
func TestLayoutChangesOnlyWhatNoReaderSees(t *testing.T) {
	seeds := 40
	if testing.Short() {
		seeds = 4
	}
	for seed := range seeds {
		r := rand.New(rand.NewPCG(uint64(seed), 2))
		body := "d"
		for _, i := range r.Perm(len(changes))[:1+r.IntN(3)] {
			body = "rewrite (" + body + ") { " + changes[i] + " }"
		}
		source := "fun main(d as r[Any]) -> <*>[Any] = " + body
		program, found := transform.Compile(t.Context(), "p.xre", []byte(source), transform.Options{Unproved: true})
		if program == nil {
			t.Fatal(source, found)
		}
		for range 8 {
			steps, newlines := []string{"  ", "\t", "    "}, []string{"\n", "\r\n"}
			s := &sketch{Rand: r, step: steps[r.IntN(3)], newline: newlines[r.IntN(2)]}
			s.element("r", 0)
			got := resultsEitherWay(t, program, s.laidOut.String(), transform.RunOptions{}, 1)[0]
			bare := strings.ReplaceAll(s.bare.String(), s.newline, "&#10;")
			want := resultsEitherWay(t, program, bare, transform.RunOptions{}, 1)[0]
			if fault := s.faultIn(t, got, want); fault != "" {
				t.Fatalf("seed %d: %s\n%s\n%s\ngives\n%s", seed, fault, source, s.laidOut.String(), got)
			}
		}
	}
}

var sketchComment = regexp.MustCompile(`<!--(above|beside) (\d+)-->`)

func (s *sketch) faultIn(t *testing.T, got, bare string) string {
	root := rootOf(t, got)
	comments := sketchComment.FindAllString(got, -1)
	slices.Sort(comments)
	switch {
	case seen(root) != seen(rootOf(t, bare)):
		return "a reader sees something other than " + bare
	case strings.ContainsAny(bare, "\r\n"):
		return "a document on one line has got another"
	case len(slices.Compact(slices.Clone(comments))) < len(comments):
		return "a comment is written twice"
	}
	return s.misplaced(root, 0, got)
}

func rootOf(t *testing.T, text string) xmlbridge.Node {
	tree, err := xmlbridge.Parse("result", []byte(text), xmlbridge.Options{})
	if err != nil {
		t.Fatal(text, err)
	}
	return tree.Root()
}

// showsSpace reports whether a reader sees the white space among the children of an element.
func showsSpace(e xmlbridge.Node) bool {
	isText := func(n xmlbridge.Node) bool { return n.Kind() == xmlbridge.Text && !n.IsSpace() }
	space := xmlbridge.Name{Space: xmlbridge.XMLNamespace, Local: "space"}
	return e.AttrNode(space).Exists() || slices.ContainsFunc(slices.Collect(e.Children()), isText)
}

// seen spells out all that a reader sees of an element.
func seen(e xmlbridge.Node) string { return seenWithin(e, false) }

func seenWithin(e xmlbridge.Node, exact bool) string {
	exact = exact || showsSpace(e)
	text := e.Name().Local + "["
	for a := range e.Attrs() {
		text += fmt.Sprintf("@%s=%s ", a.Name().Local, a.Value())
	}
	for c := range e.Children() {
		if c.Kind() == xmlbridge.Element {
			text += seenWithin(c, exact)
		} else if c.Kind() == xmlbridge.Text && exact {
			text += string(c.Value())
		}
	}
	return text + "]"
}

// misplaced describes the first element that has no line at its depth, or has been parted from a comment.
func (s *sketch) misplaced(e xmlbridge.Node, depth int, text string) string {
	line := s.newline + strings.Repeat(s.step, depth)
	before, after := text[:e.Span().Start], text[e.Span().End:]
	n, _ := e.Attr("n")
	above, beside := "<!--above "+n+"-->", " <!--beside "+n+"-->"
	switch {
	case depth > 0 && !strings.HasSuffix(before, line):
		return fmt.Sprintf("the element at %v is not at its depth", e.Place().Position())
	case strings.Contains(s.laidOut.String(), above) && !strings.HasSuffix(before, above+line):
		return above + " has left its element"
	case strings.Contains(s.laidOut.String(), beside) && !strings.HasPrefix(after, beside):
		return beside + " has left its element"
	case showsSpace(e):
		return ""
	}
	for child := range e.Elements() {
		if fault := s.misplaced(child, depth+1, text); fault != "" {
			return fault
		}
		if !strings.HasSuffix(before+text[e.Span().Start:e.Span().End], line+"</"+e.Name().Local+">") {
			return fmt.Sprintf("the end tag of the element at %v is not at its depth", e.Place().Position())
		}
	}
	return ""
}
