package pdmatch

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/typetest"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/xmlbridge"
)

// A rivalry holds a validator that has scouts against one that has none, in all that either tells.
type rivalry struct {
	*testing.T
	alone, led *Validator
	scanners   [2]*xmlbridge.Scanner
}

func newRivalry(t *testing.T, r *rand.Rand, schema *retype.Schema) *rivalry {
	opts := xmlbridge.Options{MaxDepth: 8, MaxExpansion: 1000}
	v := &rivalry{t, NewValidator(schema), NewValidator(schema), [2]*xmlbridge.Scanner{}}
	v.scanners = [2]*xmlbridge.Scanner{xmlbridge.NewScanner(opts), xmlbridge.NewScanner(opts)}
	v.led.Jobs, v.led.machine.PieceSize = 2+r.IntN(3), 200+r.IntN(2000)
	if r.IntN(5) == 0 {
		v.alone.machine.Automaton.Budget, v.led.machine.Automaton.Budget = 30_000, 30_000
	}
	return v
}

func tell(found diag.List) (text string) {
	for _, d := range found {
		text += fmt.Sprintf("%v %s %s %#v %s %s %v\n", d, d.Code, d.Path, d.Location, d.Expected, d.Hint, d.Notes)
	}
	return text
}

// compare reads a document, which ends in an error unless that is EOF.
func (v *rivalry) compare(data []byte, end error) {
	v.Helper()
	open := func() io.Reader { return io.MultiReader(bytes.NewReader(data), iotest.ErrReader(end)) }
	v.scanners[0].Reset("d", open())
	v.scanners[1].Reset("d", shortReader{open()})
	want, got := tell(v.alone.Validate(v.Context(), v.scanners[0])), tell(v.led.Validate(v.Context(), v.scanners[1]))
	// The lead counts the elements that it skips before it finds that the text after them cannot be read.
	if got != want || v.led.Stats() != v.alone.Stats() && errors.Is(end, io.EOF) {
		v.Fatalf("with scouts:\n%.3000s%+v\nwithout:\n%.3000s%+v", got, v.led.Stats(), want, v.alone.Stats())
	}
}

// A shortReader gives little at a time, so that most of a small document is left to read ahead.
type shortReader struct{ io.Reader }

func (r shortReader) Read(p []byte) (int, error) { return r.Reader.Read(p[:min(len(p), 300)]) }

func spoil(r *rand.Rand, data []byte) []byte {
	slips := []string{"<oops/>", "<", "</item>", "x", "\x01", "&no;", "<!--", "]]>", "<item>", " text"}
	for range r.IntN(3) * r.IntN(4) {
		at := r.IntN(len(data))
		if r.IntN(4) > 0 {
			at += bytes.IndexByte(data[at:], '>') + 1
		}
		data = bytes.Join([][]byte{data[:at], data[at:]}, []byte(slips[r.IntN(len(slips))]))
	}
	return data
}

func TestScoutsChangeNothingOnRandomTypes(t *testing.T) {
	scouted := 0
	for seed := range typetest.Rounds(100) {
		g := typetest.NewGenerator(retype.NewStore(), seed)
		s, content := terms{g.Store}, g.Term(g.Elements(4, 4), 5)
		item := s.element("item", content)
		v := newRivalry(t, g.Rand, &retype.Schema{Store: g.Store, Start: s.element("r", s.Star(item))})
		var items []string
		for _, value := range randomValues(g, content, 20, 6) {
			if doc := typetest.Element("item", value); typetest.AcceptsItem(item, doc) {
				items = append(items, doc.XML())
			}
		}
		for range 2 * min(len(items), 1) {
			data := []byte("<r>")
			for len(data) < 15_000 {
				data = append(data, items[g.Rand.IntN(len(items))]...)
			}
			v.compare(spoil(g.Rand, append(data, "</r>"...)), io.EOF)
		}
		scouted += v.led.machine.Scouted
	}
	if scouted < int(typetest.Rounds(5000)) {
		t.Errorf("scouts read only %d elements", scouted)
	}
}

// catalogue returns a schema with IDs, a counter, recursion, and values that depend on prefixes.
func catalogue() *retype.Schema {
	s := terms{retype.NewStore()}
	optional := func(name, text string) *retype.Term {
		return s.Optional(s.Attribute(typetest.Name(name), datatype.Builtin(text)))
	}
	var item *retype.Term
	item = s.Define(&retype.Element{Names: typetest.Name("item")}, func() *retype.Content {
		child := s.Choice(item, s.element("id", s.Text(datatype.Builtin("ID"))), s.Text(datatype.String()))
		return &retype.Content{Type: s.Seq(optional("id", "ID"), optional("to", "IDREF"), optional("q", "QName"), s.Star(child))}
	})
	group := s.element("group", s.Optional(s.element("head")), s.Repeat(item, 0, 150))
	return &retype.Schema{Store: s.Store, Start: s.element("r", s.Star(group))}
}

func randomCatalogue(r *rand.Rand) []byte {
	ids, rarity := 0, 100<<r.IntN(6)
	rarely := func(rare, usual string) string { return []string{rare, usual}[min(r.IntN(rarity), 1)] }
	id := func() string {
		ids++
		return rarely(fmt.Sprint("i", r.IntN(ids)), fmt.Sprint("i", ids))
	}
	deep := strings.Repeat("<item>", 7) + strings.Repeat("</item>", 7)
	items := []func() string{
		func() string { return `<item id="` + id() + `"/>` },
		func() string { return "<item>größe<id>" + id() + "</id></item>" },
		func() string { return fmt.Sprintf(`<item to="i%d"/>`, r.IntN(ids+20)) },
		func() string { return `<item q="p:a">&e;` + rarely("&no;", "") + "</item>" },
		func() string { return `<item xmlns:p="v" q="p:a"><item/><![CDATA[><item/><item/>]]></item>` },
		func() string { return "<!-- <item/> <item id='i1'/> <item/> -->\r\n" + rarely("&m;", "") },
		func() string { return rarely(deep, "\n  <item><item><item/></item></item>") },
	}
	text := `<!DOCTYPE r [<!ENTITY % p ""> %p; <!ENTITY e "y"><!ENTITY m "<item/>"><!ATTLIST id xmlns:z CDATA "z">]><r>`
	for len(text) < 30_000 {
		text += []string{"<group>", `<group xmlns:p="u">`}[min(r.IntN(20), 1)] + "<head/>"
		for range r.IntN(200) {
			text += items[r.IntN(len(items))]()
		}
		text += "</group>"
	}
	return []byte(text + "</r>")
}

func TestScoutsChangeNothingOnAwkwardDocuments(t *testing.T) {
	scouted, all := 0, 0
	for seed := range typetest.Rounds(20) {
		r := rand.New(rand.NewPCG(seed, 0))
		v := newRivalry(t, r, catalogue())
		v.compare(randomCatalogue(r), io.EOF)
		v.compare(spoil(r, randomCatalogue(r)), io.EOF)
		v.compare(randomCatalogue(r)[:10_000+r.IntN(10_000)], errors.New("the disk failed"))
		scouted, all = scouted+v.led.machine.Scouted, all+v.led.Stats().Elements
	}
	if scouted < all/10 {
		t.Errorf("scouts read only %d of %d elements", scouted, all)
	}
}

func TestScoutsMissNoSpaceInAStandaloneDocument(t *testing.T) {
	s := terms{retype.NewStore()}
	schema := &retype.Schema{Store: s.Store, Start: s.element("r", s.Star(s.element("a"))), Language: retype.DTD}
	prolog := `<?xml version="1.0" standalone="yes"?><!DOCTYPE r [<!ENTITY % p "<!ELEMENT r (a*)>"> %p;]>`
	data := []byte(prolog + "<r>" + strings.Repeat(strings.Repeat("<a/>", 1000)+" ", 5) + "</r>")
	v := newRivalry(t, rand.New(rand.NewPCG(1, 1)), schema)
	v.compare(data, io.EOF)
	if found := v.alone.ValidateBytes(t.Context(), "d", data); len(found) != 5 {
		t.Errorf("got %v, want five errors", found)
	}
}

func TestScoutsReadMostOfARegularDocument(t *testing.T) {
	s := terms{retype.NewStore()}
	v, scanner := s.validator(s.Repeat(s.element("a", s.element("b")), 0, 1_000_000)), xmlbridge.NewScanner(xmlbridge.Options{})
	v.Jobs, v.machine.PieceSize = 3, 16<<10
	document := "<r>" + strings.Repeat("\n<a><b/></a>", 200_000) + "</r>"
	scanner.Reset("d", strings.NewReader(document))
	if found := v.Validate(t.Context(), scanner); found != nil || v.machine.Scouted < 360_000 {
		t.Errorf("scouts read %d elements; found %v", v.machine.Scouted, found)
	}

	ctx, cancel := context.WithCancel(t.Context())
	scanner.Reset("d", io.MultiReader(strings.NewReader(document[:1<<20]), onRead(cancel), strings.NewReader(document[1<<20:])))
	if found := v.Validate(ctx, scanner); found.Outcome() != diag.Unchecked {
		t.Errorf("after a cancellation, got %v", found)
	}
}

type onRead func()

func (f onRead) Read([]byte) (int, error) {
	f()
	return 0, io.EOF
}

func TestScoutsReadElementsWithIDs(t *testing.T) {
	v, scanner := NewValidator(catalogue()), xmlbridge.NewScanner(xmlbridge.Options{})
	v.Jobs, v.machine.PieceSize = 3, 4<<10
	var document strings.Builder
	for i := range 5000 {
		fmt.Fprintf(&document, `<group><item id="i%d" to="i0"/></group>`, i)
	}
	scanner.Reset("d", shortReader{strings.NewReader("<r>" + document.String() + "</r>")})
	if found := v.Validate(t.Context(), scanner); found != nil || v.machine.Scouted < 7000 {
		t.Errorf("scouts read %d elements; found %v", v.machine.Scouted, found)
	}
}

func TestNoScoutHidesAnElementFromOneWhoWatches(t *testing.T) {
	s := terms{retype.NewStore()}
	document := "<r>" + strings.Repeat("<a/>", 5000) + "</r>"
	for _, watch := range []func(*Validator){
		func(v *Validator) { v.Jobs = 1 },
		func(v *Validator) { v.NoteGaps = true },
		func(v *Validator) { v.OnElement = func(*retype.Content) {} },
	} {
		v, scanner := s.validator(s.Star(s.element("a"))), xmlbridge.NewScanner(xmlbridge.Options{})
		v.Jobs, v.machine.PieceSize = 3, 1<<10
		watch(v)
		scanner.Reset("d", shortReader{strings.NewReader(document)})
		if found := v.Validate(t.Context(), scanner); found != nil || v.machine.Scouted > 0 {
			t.Errorf("scouts read %d elements; found %v", v.machine.Scouted, found)
		}
	}
}
