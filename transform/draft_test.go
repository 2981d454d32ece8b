package transform_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/corpus"
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec"
	"github.com/xre/xre/subtype"
	"github.com/xre/xre/transform"
	"github.com/xre/xre/xmlbridge"
)

// A text has two versions of a schema in one: «a¦b» is a place where they may differ.
var places = regexp.MustCompile(`«[^»]*»`)

func schemaVersion(text string, pick func(n int) int) (extension, schema string) {
	schema = places.ReplaceAllStringFunc(text, func(place string) string {
		alternatives := strings.Split(strings.Trim(place, "«»"), "¦")
		return alternatives[pick(len(alternatives))]
	})
	switch {
	case strings.HasPrefix(schema, "<xs:"):
		return ".xsd", `<xs:schema xmlns:xs="` + xmlbridge.XSDNamespace + `">` + schema + "</xs:schema>"
	case strings.HasPrefix(schema, "<!"):
		return ".dtd", schema
	case !strings.Contains(schema, "start "):
		return ".xre", "start " + schema
	}
	return ".xre", schema
}

type drafted struct {
	*transform.Draft
	older, newer *retype.Schema
}

func newDraft(t *testing.T, text string, pickOld, pickNew func(int) int) drafted {
	files, names := fstest.MapFS{}, []string{"v1", "v2"}
	for i, pick := range []func(int) int{pickOld, pickNew} {
		extension, schema := schemaVersion(text, pick)
		names[i] += extension
		files[names[i]] = &fstest.MapFile{Data: []byte(schema)}
	}
	loader := spec.NewLoader(xmlbridge.NewResolver(xmlbridge.ResolverOptions{FS: files}))
	older, oldErr := loader.File(names[0])
	newer, newErr := loader.File(names[1])
	d, faults := transform.NewDraft(t.Context(), "m.xre", transform.Version{Import: names[0]},
		transform.Version{Import: names[1]}, nil, transform.Options{Store: loader.Store, Import: loader.Import})
	if d == nil {
		t.Fatal(oldErr, newErr, faults)
	}
	return drafted{d, older, newer}
}

func isValidUnder(t *testing.T, s *retype.Schema, document string) bool {
	scanner := xmlbridge.NewScanner(xmlbridge.Options{})
	scanner.ResetBytes("d.xml", []byte(document))
	return pdmatch.NewValidator(s).Validate(t.Context(), scanner).Outcome() == diag.Holds
}

func (d drafted) migrate(t *testing.T, document string) (string, error) {
	var out bytes.Buffer
	for result, err := range d.Program.Run(t.Context(), "d.xml", []byte(document), transform.RunOptions{}) {
		if err == nil {
			err = result.Write(&out)
		}
		if err != nil {
			return "", err
		}
	}
	return out.String(), nil
}

var datum = regexp.MustCompile(`>[^<\s]+<|="[^":]+"`)

// keepsItsPromises runs a draft on samples. One that is valid already keeps its bytes. Any other
// stops for a choice, or becomes valid and keeps each text and value. It returns how many became so.
func (d drafted) keepsItsPromises(t *testing.T) (migrated int) {
	for sample, err := range subtype.New(t.Context(), d.older.Store, subtype.Options{}).Samples(d.older, 12, 1) {
		if err != nil {
			t.Fatal(err)
		}
		given := sample.String()
		result, err := d.migrate(t, given)
		isLost := func(found string) bool { return !strings.Contains(result, strings.Trim(found, `><="`)) }
		switch {
		case err != nil && diag.From(err)[0].Code == "broken-assumption":
		case isValidUnder(t, d.newer, given) && result != given:
			t.Fatalf("%s\nwas valid, and became\n%s%v\nunder\n%s", given, result, err, d.Text)
		case err != nil && len(d.Choices) == 0:
			t.Fatalf("%s\nstopped with %v, though no choice is left in\n%s", given, err, d.Text)
		case err != nil, result == given:
		case !isValidUnder(t, d.newer, result):
			t.Fatalf("%s\nbecame invalid:\n%s\nunder\n%s", given, result, d.Text)
		case slices.ContainsFunc(datum.FindAllString(given, -1), isLost):
			t.Fatalf("%s\nlost something:\n%s\nunder\n%s", given, result, d.Text)
		default:
			migrated++
		}
	}
	return migrated
}

// Each case shows its draft from the imports on, and how many of a dozen samples it changes.
func TestDrafts(t *testing.T) {
	t.Parallel()
	corpus.Archives(t, "testdata/drafts/*.txtar", func(_ string, archive *txtar.Archive) {
		for i, c := range archive.Files {
			t.Run(c.Name, func(t *testing.T) {
				text, _, _ := strings.Cut(string(c.Data), "\n=>\n")
				d := newDraft(t, text, func(int) int { return 0 }, func(int) int { return 1 })
				_, body, _ := strings.Cut(d.Text, " as new\n\n")
				const counts = "# %d repaired, %d to choose, %d samples changed; without %q\n"
				body += fmt.Sprintf(counts, len(d.Repaired), len(d.Choices), d.keepsItsPromises(t), d.Without)
				corpus.Expect(t, &archive.Files[i].Data, text+"\n=>\n"+body)
			})
		}
	})
}

const evolving = `type Party = «party¦party¦client»[
  «@kind["a" | "b"]?¦@kind["a"]¦@sort["a" | "b"]?¦kind["a" | "b"]?», «name[String], tel[Int]?¦tel[Int]?, name[String]¦name[String] & phone[Int]?»
]
type Line = line[@n[«Int¦Int(minInclusive = 2)¦String»]«?¦», «String¦String¦(String | b[String])*¦Line*»]
start order[
  «@v["1"]¦@v["2"]¦@v["1"]?¦()», Party«¦?¦{1,3}», «Line*¦lines[Line+]?¦item[Line]*¦Line{0,2}»,
  «note[String]?¦()¦end[]¦(note[String] | memo[Party])*»
]`

func TestDraftsOfRandomChanges(t *testing.T) {
	t.Parallel()
	seeds, migrated := 150, 0
	if testing.Short() {
		seeds = 10
	}
	for seed := range uint64(seeds) {
		old, again, changes := rand.New(rand.NewPCG(seed, 0)), rand.New(rand.NewPCG(seed, 0)), rand.New(rand.NewPCG(seed, 1))
		changed := func(n int) int { return (again.IntN(n) + changes.IntN(n)*(changes.IntN(3)/2)) % n }
		migrated += newDraft(t, evolving, old.IntN, changed).keepsItsPromises(t)
	}
	if migrated < seeds {
		t.Errorf("only %d documents were migrated", migrated)
	}
}

func TestDraftCoversAnAbstractElementUnlessItHasVeryManyTypes(t *testing.T) {
	for types, isAssumedAway := range map[int]bool{3: false, 300: true} {
		var text strings.Builder
		text.WriteString(`<xs:complexType name="T" abstract="true"/>
			<xs:element name="r"><xs:complexType><xs:sequence>
				<xs:element name="«colour¦color»" type="xs:int"/> <xs:element name="any" type="T" minOccurs="0"/>
			</xs:sequence></xs:complexType></xs:element>`)
		for i := range types {
			fmt.Fprintf(&text, `<xs:complexType name="T%d">
				<xs:complexContent><xs:extension base="T"/></xs:complexContent></xs:complexType>`, i)
		}
		d := newDraft(t, text.String(), func(int) int { return 0 }, func(int) int { return 1 })
		if strings.Contains(d.Text, "without xsi_type") != isAssumedAway {
			t.Errorf("with %d types, the draft is\n%s", types, d.Text)
		}
		if result, err := d.migrate(t, "<r><colour>1</colour></r>"); result != "<r><color>1</color></r>" {
			t.Errorf("with %d types, the result is %q, %v", types, result, err)
		}
	}
}

func TestADraftNamesTheRootThatItIsGiven(t *testing.T) {
	files := fstest.MapFS{"v.dtd": {Data: []byte("<!ELEMENT r (a)><!ELEMENT a EMPTY>")}}
	loader := spec.NewLoader(xmlbridge.NewResolver(xmlbridge.ResolverOptions{FS: files}))
	schema, err := loader.File("v.dtd")
	if err != nil {
		t.Fatal(err)
	}
	narrowed := *schema
	narrowed.Start = schema.Start.Alternatives()[0]
	v := transform.Version{Import: "v.dtd", Root: &narrowed}
	d, faults := transform.NewDraft(t.Context(), "m.xre", v, v, nil, transform.Options{Store: loader.Store, Import: loader.Import})
	if d == nil || !strings.Contains(d.Text, "doc as old.<r>") {
		t.Errorf("got %+v and %v", d, faults)
	}
}
