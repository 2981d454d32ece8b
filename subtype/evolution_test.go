package subtype_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/engine"
	"github.com/xre/xre/internal/typetest"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec"
	"github.com/xre/xre/subtype"
	"github.com/xre/xre/subtype/internal/casetest"
	"github.com/xre/xre/xmlbridge"
)

const generations, samplesPerEach = 40, 6

// scaled returns how many rounds a property test takes, of which -short runs a fifth.
func scaled(rounds int) int {
	if testing.Short() {
		return rounds / 5
	}
	return rounds
}

// A version is one schema, loaded both to compare and to validate.
type version struct {
	text                 string
	compared, validating *retype.Schema
}

// A lineage is versions of one schema, each a few edits from the one before, and every document met on the way.
type lineage struct {
	*testing.T
	engine    *engine.Engine
	files     fstest.MapFS
	checker   *subtype.Checker
	documents []string
	contained [][2]version
	answers   map[subtype.Answer]int
}

// In the schemas under testdata/evolving, «a¦b» is a place where a version has a or b.
func TestAnswersAboutMutatedSchemasHoldAgainstTheValidator(t *testing.T) {
	paths, _ := filepath.Glob("testdata/evolving/*")
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			template, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			asserts := strings.Contains(string(template), "xs:assert")
			if asserts {
				typetest.Long(t) // each witness is a search
			}
			l := &lineage{T: t, files: fstest.MapFS{}, answers: map[subtype.Answer]int{}}
			l.engine = &engine.Engine{Loader: spec.NewLoader(xmlbridge.NewResolver(xmlbridge.ResolverOptions{FS: l.files}))}
			l.checker = l.engine.Checker(t.Context())
			l.evolve(string(template), filepath.Ext(path))
			for _, pair := range l.contained {
				l.holdYes(pair[0], pair[1])
			}
			n, mayBeUndecided := scaled(generations), 3
			if asserts {
				mayBeUndecided = n / 2 // a looser assertion is not known to be one
			}
			if l.answers[subtype.Yes] < n/6 || l.answers[subtype.No] < n/6 || l.answers[subtype.Undecided] > mayBeUndecided {
				t.Errorf("the answers test too little: %v", l.answers)
			}
		})
	}
}

func (l *lineage) evolve(template, extension string) {
	random := rand.New(rand.NewPCG(1, 2))
	picks := make([]int, len(casetest.Place.FindAllString(template, -1)))
	var older version
	for generation := range scaled(generations) {
		next := slices.Clone(picks)
		for range 1 + random.IntN(2) {
			next[random.IntN(len(next))] += 1 + random.IntN(3)
		}
		newer, ok := l.load(fmt.Sprint(generation, extension), fill(template, next))
		if !ok {
			continue // the edits made the schema faulty
		}
		for sample, err := range l.checker.Samples(newer.compared, samplesPerEach, uint64(generation)) {
			if err == nil {
				l.holdWitness(sample, newer, version{})
			}
		}
		if older.text != "" {
			l.compare(older, newer)
			l.compare(newer, older)
		}
		older, picks = newer, next
	}
}

func fill(template string, picks []int) string {
	return casetest.Version(template, func() (pick int) {
		pick, picks = picks[0], picks[1:]
		return pick
	})
}

func (l *lineage) load(name, text string) (v version, ok bool) {
	l.files[name] = &fstest.MapFile{Data: []byte(text)}
	compared, err := l.engine.Type(engine.Ref{Files: []string{name}})
	if err != nil {
		return v, false
	}
	validating, err := l.engine.Validating(engine.Ref{Files: []string{name}})
	return version{text, compared, validating}, err == nil
}

func (l *lineage) accepts(v version, document string) bool {
	return l.engine.Validate(l.Context(), "document", strings.NewReader(document), v.validating).Outcome() == diag.Holds
}

func (l *lineage) compare(left, right version) {
	result := l.checker.Documents(left.compared, right.compared)
	l.answers[result.Answer]++
	switch result.Answer {
	case subtype.Yes:
		l.contained = append(l.contained, [2]version{left, right})
	case subtype.No:
		l.holdWitness(result.Witness(), left, right)
	case subtype.Undecided:
		return
	}
	report := l.checker.Breaks(left.compared, right.compared, subtype.Backward)
	if (len(report.Breaks) > 0) != (result.Answer == subtype.No) || len(report.Undecided) > 0 && result.Answer == subtype.Yes {
		l.Fatalf("the answer is %v, but the report is %v\n%s\n%s", result.Answer, report, left.text, right.text)
	}
	ids := map[string]bool{}
	for _, b := range report.Breaks {
		if l.holdWitness(b.Witness, left, right); ids[b.ID] {
			l.Fatalf("two breaks are called %s\n%s\n%s", b.ID, left.text, right.text)
		}
		ids[b.ID] = true
	}
}

// holdWitness checks that left accepts a document and that right, if there is one, does not.
func (l *lineage) holdWitness(w *subtype.Witness, left, right version) {
	document := w.String()
	if !l.accepts(left, document) || right.text != "" && l.accepts(right, document) {
		l.Fatalf("%s\nis no witness for\n%s\n%s", document, left.text, right.text)
	}
	if !slices.Contains(l.documents, document) {
		l.documents = append(l.documents, document)
	}
}

// holdYes sets a yes against all documents. The witnesses among them lie on the very borders that the edits move.
func (l *lineage) holdYes(left, right version) {
	for _, document := range l.documents {
		if l.accepts(left, document) && !l.accepts(right, document) {
			l.Fatalf("the answer was yes, but this is a witness:\n%s\n%s\n%s", document, left.text, right.text)
		}
	}
}
