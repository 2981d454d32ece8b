package value

import (
	"bytes"
	"fmt"
	"iter"
	"slices"
	"strings"
	"testing"

	"github.com/xre/xre/xmlbridge"
)

func parse(t *testing.T, text string) *Document {
	t.Helper()
	tree, err := xmlbridge.Parse("in.xml", []byte(text), xmlbridge.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return &Document{Tree: tree}
}

func children(t *testing.T, text string) []Value {
	return slices.Collect(parse(t, text).Root().Content().Items)
}

func element(name string, content ...Value) Value {
	return Element(&Label{Name: xmlbridge.Name{Local: name}}, Concat(content...))
}

// replacingA returns a rewriter that replaces the elements called a.
func replacingA(with Value) *Rewriter {
	filter := &Filter{Allows: func(n xmlbridge.Name) bool { return n.Local == "a" }}
	return &Rewriter{Filter: filter, Change: func(e Value) (Value, bool) { return with, e.Name().Local == "a" }}
}

func TestEqualityAndKeys(t *testing.T) {
	in := children(t, `<r xmlns:p="u" xmlns:q="u"><p:a k="1" l="2"> <b/></p:a><q:a l="2" k="1"><b/></q:a><a/></r>`)
	a := xmlbridge.Name{Space: "u", Local: "a"}
	for i, c := range []struct {
		x, y           Value
		equal, sameKey bool
	}{
		{in[0], in[1], true, true}, // trivia, prefixes and the order of attributes do not count
		{in[0], in[2], false, false},
		{in[2], element("a"), true, true},
		{in[2], element("b"), false, false},
		{in[2], element("a", Attribute(&Label{Name: a}, Int(1))), false, false},
		{in[2], String("a"), false, false},
		{Int(1), String("1"), true, true},
		{Int(0), Concat(Int(0), Int(0)), false, false},
		{String("0"), Value{}, false, false},
		{Int(0), Value{}, false, false},
		{NameOf(in[0]), QName(a, "z"), true, true},
		{NameOf(in[0]), NameOf(in[2]), false, false},
		{NameOf(in[0]), String("a"), true, false}, // against a plain text, a name is its spelling
	} {
		sameKey := bytes.Equal(AppendKey(nil, c.x), AppendKey(nil, c.y))
		if Equal(c.x, c.y) != c.equal || Equal(c.y, c.x) != c.equal || sameKey != c.sameKey {
			t.Errorf("case %d: equal %v, same key %v", i, Equal(c.x, c.y), sameKey)
		}
	}
}

func TestPrefixesFollowAMove(t *testing.T) {
	const doctype = `<!DOCTYPE r [<!NOTATION n SYSTEM "n"><!ENTITY e SYSTEM "e" NDATA n>]>`
	text := children(t, doctype+`<r xmlns:p="u">p:a</r>`)[0]
	computed := TextIn(text.Text(), text.Context())
	for i, c := range []struct {
		v    Value
		move Move
		want string
	}{
		{text, Move{"u", "v"}, "v true"},
		{computed, Move{"u", "v"}, "v true"},
		{QName(xmlbridge.Name{Space: "u", Local: "a"}, "p"), Move{"u", "v"}, "v true"},
		{String("a"), Move{"", "v"}, "v true"},
		{String("p:a"), Move{"u", "v"}, " false"},
	} {
		name, _, ok := c.v.Moved(c.move).AsQName()
		if got := fmt.Sprintf("%s %v", name.Space, ok); got != c.want {
			t.Errorf("case %d: got %q, want %q", i, got, c.want)
		}
	}
	// A text of the input knows its entities. One from elsewhere may name any.
	declares := func(v Value, name string) bool { return v.Moved(Move{"u", "v"}).Context().IsUnparsedEntity(name) }
	made := QName(xmlbridge.Name{Local: "f"}, "")
	if !declares(computed, "e") || declares(computed, "f") || !declares(String("f"), "f") || !declares(made, "f") {
		t.Error("a move changes which entities are declared")
	}
}

func TestAMoveMayNotJoinTwoAttributes(t *testing.T) {
	root := parse(t, `<r xmlns:p="u" xmlns:q="v">t<a p:k="" q:k="" p:xmlns="" l=""/></r>`).Root()
	for move, want := range map[Move]string{{"u", "v"}: "k", {"u", ""}: "xmlns", {"u", "u"}: "", {"", "u"}: ""} {
		if got := root.Misnamed(move).Name().Local; got != want {
			t.Errorf("%v: got %q, want %q", move, got, want)
		}
	}
}

func TestAdjacentTextsAreJoined(t *testing.T) {
	in := children(t, `<r><a xmlns:p="u">:x</a><a xmlns:p="v">y</a></r>`)
	p := NameOf(element("p"))
	content := element("e", p, in[0].Content(), in[1].Content(), element("b"), String("1"), element("b")).Content()
	if got := spelt(content); !slices.Equal(got, []string{"p:xy", "", "1", ""}) {
		t.Errorf("got %q", got)
	}
	if name, _, _ := content.First().AsQName(); name.Space != "u" {
		t.Errorf("the joined text has its prefixes from %q, not from the first text that has any", name.Space)
	}
	apart := Concat(String("1"), element("b"), String("2"))
	if element("e", apart).Content() != apart {
		t.Error("a content without adjacent texts is built again")
	}
}

func TestPlainForgetsWhereATextComesFrom(t *testing.T) {
	in := children(t, "<r>a<!--c-->b<e/>c</r>")
	joined := element("e", in[2], String("d")).Content()
	if in[0].Plain().Piece().Kind != New || joined.Plain().isJoined() || NameOf(in[1]).Plain().isName() {
		t.Error("a comment, a part or a namespace stays")
	}
	if in[2].Plain() != in[2] {
		t.Error("a text without comments loses its spelling")
	}
}

func TestProseKeepsTheSpacesBetweenWords(t *testing.T) {
	d := parse(t, "<r><a>1</a> <a>2</a>\n<a>3</a></r>")
	second := slices.Collect(d.Tree.Root().Elements())[1]
	d.MarkSeparator(second.ID)
	content := d.Root().Content()
	for want, v := range map[string]Value{
		"1 23": content, "23": content.From(offsets(content)[1]), "1 x3": replaceAt(d, second.ID, String("x")),
		"ab": Chars([]byte("ab")),
	} {
		if got := string(v.Prose()); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func replaceAt(d *Document, id xmlbridge.NodeID, with Value) Value {
	r := replacingA(with)
	r.Change = func(e Value) (Value, bool) { return with, e.Origin() == id }
	return r.Rewrite(d.Root())
}

func TestMarkedWhiteSpaceIsAText(t *testing.T) {
	d := parse(t, "<r> <a/> <a/><!--c--><a/><![CDATA[]]><a/>t<a/> </r>")
	for i, a := range slices.Collect(d.Tree.Root().Elements()) {
		if i != 1 {
			d.MarkText(a.ID, false)
		}
	}
	d.MarkText(d.Tree.Root().ID, true)
	if got := strings.Join(spelt(d.Root().Content()), "|"); got != " |||||t|| " {
		t.Errorf("got %q", got)
	}
}

func TestAPlaceIsPastTheTrivia(t *testing.T) {
	d := parse(t, "<!DOCTYPE r [<!ATTLIST b d CDATA ''>]><r>\n<!--c-->\n<a\nk=''/><b/>\nt<b>\n\n</b></r>")
	d.ShowDefault(xmlbridge.Name{Local: "b"}, xmlbridge.Name{Local: "d"})
	content := d.Root().Content()
	in := slices.Collect(content.Items)
	values := []Value{content, in[0], in[0].ElementAttributes().First(), in[1].ElementAttributes().First(), in[2], in[3].Content()}
	for i, want := range []string{"3:1", "3:1", "4:1", "4:7", "4:11", "5:2"} {
		if got := d.Place(values[i].Position()).Position().String(); got != "in.xml:"+want {
			t.Errorf("value %d is at %s, want %s", i, got, want)
		}
	}
}

func TestAChildMayBecomeAnAttribute(t *testing.T) {
	root := parse(t, "<r><a/></r>").Root()
	typed := Attribute(&Label{Name: XSITypeName}, String("T"))
	for _, e := range []Value{replacingA(typed).Rewrite(root), element("r", typed)} {
		if got := e.XSIType().Local; got != "T" {
			t.Errorf("the type is %q", got)
		}
	}
	if got := root.XSIType(); got != (xmlbridge.Name{}) {
		t.Errorf("without xsi:type, it is %v", got)
	}
}

func TestStretchesCoverTheChildrenInOrder(t *testing.T) {
	d := parse(t, "<r><a/><a/><a/><b>"+strings.Repeat("<a/>", 5)+"</b><a/></r>")
	first := d.Tree.Root().FirstChild()
	size := first.After() - first.ID
	r := replacingA(String("x"))
	var sizes []int
	r.Grain, r.Ahead = 2*size, func(stretches iter.Seq[Stretch], take func(Stretch, Edits, bool)) {
		for range stretches {
			break // which must end the sequence
		}
		for s := range stretches {
			sizes = append(sizes, int((s.to-s.from)/size))
			take(s, nil, false)
		}
	}
	if got := string(r.Rewrite(d.Root()).Joined()); got != "xxxxxxxxx" {
		t.Errorf("got %q", got)
	}
	// The large b is a stretch of its own, and is then cut in turn.
	if want := []int{2, 1, 6, 2, 2, 1, 1}; !slices.Equal(sizes, want) {
		t.Errorf("the stretches have %v elements, want %v", sizes, want)
	}
}

func TestARewriteAfterAMoveSeesTheNewNames(t *testing.T) {
	r := replacingA(String("x"))
	r.Allows = func(n xmlbridge.Name) bool { return n.Space == "v" }
	if got := string(r.Rewrite(parse(t, "<r><a/></r>").Root().Moved(Move{"", "v"})).Joined()); got != "x" {
		t.Errorf("got %q", got)
	}
}

func TestOnlyDenseEditsAreIndexed(t *testing.T) {
	for _, c := range []struct {
		edits int
		want  bool
	}{{3, false}, {100, true}} {
		root := replacingA(String("x")).Rewrite(parse(t, "<r>"+strings.Repeat("<a/>", c.edits)+"</r>").Root())
		if got := root.source().index != nil; got != c.want || len(root.Joined()) != c.edits {
			t.Errorf("%d edits give %q; indexed: %v", c.edits, root.Joined(), got)
		}
	}
}

func TestALoopOverLeavesMayStopAnywhere(t *testing.T) {
	long := Concat(slices.Repeat([]Value{element("a")}, shortList+1)...)
	joined := element("e", String("1"), String("2")).Content()
	e := element("e", branch(Value{}, Concat(joined, element("b"))), long, long.From(1))
	edited := replacingA(Concat(Int(1), Int(2))).Rewrite(parse(t, "<r><b/><a/><b/></r>").Root())
	for want, leaves := range map[int]iter.Seq[Value]{
		3 + 2*shortList + 1: e.ContentLeaves, 5: edited.ContentLeaves, shortList + 1: branch(long, Value{}).Leaves,
		1: branch(Value{}, Int(1)).Leaves,
	} {
		if got := len(slices.Collect(leaves)); got != want {
			t.Errorf("got %d leaves, want %d", got, want)
		}
		for stop := range want {
			seen := 0
			leaves(func(Value) bool { seen++; return seen <= stop })
			if seen != stop+1 {
				t.Errorf("told to stop after %d of %d leaves, it gave %d", stop+1, want, seen)
			}
		}
	}
}

func TestListsStayShortAndSlicesSmall(t *testing.T) {
	a := element("a")
	if v := Concat(slices.Repeat([]Value{a}, longList+1)...); v.form != formRope {
		t.Error("a list grows without bound")
	}
	if got := Concat(a, Int(1), a).Slice(1, 2); got != Int(1) {
		t.Errorf("a slice of one leaf is %+v", got)
	}
}

// A double rotation would leave the outer side two deeper than its new sibling.
func TestARotationOfEqualSidesIsSingle(t *testing.T) {
	one := Int(1)
	two := branch(one, one)
	leftHeavy, rightHeavy := branch(two, one), branch(one, two)
	for _, v := range []Value{
		balanced(branch(leftHeavy, rightHeavy), two), balanced(two, branch(leftHeavy, rightHeavy)),
	} {
		if !isBalanced(v) {
			t.Error("the rope is not balanced")
		}
	}
}

func isBalanced(v Value) bool {
	if v.form != formRope {
		return true
	}
	left, right := v.rope().left, v.rope().right
	return max(left.depth()-right.depth(), right.depth()-left.depth()) < 2 && isBalanced(left) && isBalanced(right)
}
