package subtype_test

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/rogpeppe/go-internal/txtar"
	"golang.org/x/text/encoding/unicode"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/engine"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec"
	"github.com/xre/xre/subtype"
	"github.com/xre/xre/subtype/internal/casetest"
	"github.com/xre/xre/xmlbridge"
)

// Each archive in testdata/awkward has a schema, and then documents, with places «a¦b» for what may differ.
// The documents are all that their places allow, so they owe nothing to the code that finds witnesses.
func TestAYesIsAProof(t *testing.T) {
	paths, _ := filepath.Glob("testdata/awkward/*.txtar")
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			archive, err := txtar.ParseFile(path)
			if err != nil {
				t.Fatal(err)
			}
			family := &family{T: t, schema: archive.Files[0], store: retype.NewStore()}
			for _, f := range archive.Files[1:] {
				family.documents = append(family.documents, everyFilling(string(f.Data))...)
			}
			family.evolve()
		})
	}
}

// A family is the versions of one schema.
type family struct {
	*testing.T
	schema    txtar.File
	documents []string
	store     *retype.Store
}

// A release is a version, with its verdict on each document.
type release struct {
	text     string
	compared *retype.Schema
	accepts  []bool
}

func everyFilling(template string) []string {
	at := casetest.Place.FindStringIndex(template)
	if at == nil {
		return []string{template}
	}
	var all []string
	for _, rest := range everyFilling(template[at[1]:]) {
		for choice := range strings.SplitSeq(strings.Trim(template[at[0]:at[1]], "«»"), "¦") {
			all = append(all, template[:at[0]]+choice+rest)
		}
	}
	return all
}

func (f *family) evolve() {
	rounds := 30
	if testing.Short() {
		rounds = 9
	}
	random, template := rand.New(rand.NewPCG(3, 4)), string(f.schema.Data)
	picks := make([]int, len(casetest.Place.FindAllString(template, -1)))
	checker := subtype.New(f.Context(), f.store, subtype.Options{})
	var line []release
	yeses, seconds := 0, 0
	for len(line) < rounds {
		picks[random.IntN(len(picks))] += 1 + random.IntN(3)
		next, ok := f.load(fill(template, picks))
		if !ok {
			continue
		}
		line = append(line, next)
		for _, earlier := range line[max(0, len(line)-3) : len(line)-1] {
			yeses += f.holdAnswer(checker, earlier, next) + f.holdAnswer(checker, next, earlier)
		}
		if n := len(line); n >= 3 {
			seconds += f.holdAccepted(checker, line[n-3], line[n-2], next)
		}
	}
	if yeses < rounds/3 || seconds < rounds/12 {
		f.Errorf("%d yeses and %d second breaks test too little", yeses, seconds)
	}
}

// load puts a version under the one name that the documents know it by. Every third document is in UTF-16.
func (f *family) load(text string) (r release, ok bool) {
	resolver := xmlbridge.NewResolver(xmlbridge.ResolverOptions{FS: fstest.MapFS{f.schema.Name: {Data: []byte(text)}}})
	e := &engine.Engine{Loader: spec.NewLoader(resolver), Reading: xmlbridge.Options{Resolver: resolver}}
	e.Loader.Store = f.store
	ref := engine.Ref{Files: []string{f.schema.Name}}
	compared, err := e.Type(ref)
	if err != nil {
		return r, false
	}
	validating, err := e.Validating(ref)
	if err != nil {
		return r, false
	}
	r = release{text: text, compared: compared}
	for i, document := range f.documents {
		if i%3 == 0 {
			document, _ = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(document)
		}
		found := e.Validate(f.Context(), "document", strings.NewReader(document), validating)
		r.accepts = append(r.accepts, found.Outcome() == diag.Holds)
	}
	return r, true
}

// lost returns a document that some versions all accept and the last does not, if there is one.
func (f *family) lost(last release, others ...release) (document string, found bool) {
	for i, document := range f.documents {
		if !last.accepts[i] && !slices.ContainsFunc(others, func(r release) bool { return !r.accepts[i] }) {
			return document, true
		}
	}
	return "", false
}

// holdAnswer counts a yes, which no document may belie.
func (f *family) holdAnswer(c *subtype.Checker, left, right release) (yeses int) {
	isYes := c.Documents(left.compared, right.compared).Answer == subtype.Yes
	report := c.Breaks(left.compared, right.compared, subtype.Backward)
	passes := len(report.Breaks)+len(report.Undecided) == 0
	if document, found := f.lost(right, left); found && (isYes || passes) {
		f.Fatalf("the answer is yes, but not for\n%s\n%s\n%s", document, left.text, right.text)
	}
	if isYes != passes {
		f.Fatalf("the answer and the report disagree: %v\n%s\n%s", report, left.text, right.text)
	}
	if isYes {
		return 1
	}
	return 0
}

// holdAccepted accepts all that is reported from old to one. If a document has
// survived that and does not survive two, it counts a second break, which must not pass.
func (f *family) holdAccepted(c *subtype.Checker, old, one, two release) (seconds int) {
	q := engine.Compatibility{Backward: true}
	first := q.Breaks(c, old.compared, one.compared)
	for _, b := range first.Breaks {
		q.Accept = append(q.Accept, b.ID)
	}
	for _, b := range first.Possible {
		q.Accept = append(q.Accept, b.ID)
	}
	if again := q.Breaks(c, old.compared, one.compared); len(again.Breaks)+len(again.Undecided) > 0 {
		f.Fatalf("%v are accepted, and yet there is %v\n%s\n%s", q.Accept, again, old.text, one.text)
	}
	document, found := f.lost(two, old, one)
	if !found {
		return 0
	}
	if second := q.Breaks(c, old.compared, two.compared); len(second.Breaks)+len(second.Undecided) == 0 {
		f.Fatal(fmt.Sprint(q.Accept), " hide a break:\n", document, old.text, one.text, two.text)
	}
	return 1
}
