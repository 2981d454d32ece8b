package check

import (
	"bytes"
	"cmp"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/lang/ast"
	"github.com/xre/xre/internal/lang/elaborate"
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec"
	"github.com/xre/xre/subtype"
	"github.com/xre/xre/transform/internal/eval"
	"github.com/xre/xre/transform/internal/ir"
	"github.com/xre/xre/xmlbridge"
)

var (
	programs  = flag.Int("programs", 600, "how many random programs to try")
	firstSeed = flag.Int("seed", 0, "the seed of the first")
)

// The promise: a checked program, given valid input, writes a document that is
// valid when read back, or stops for one of a few reasons. Results are held
// against the type that was inferred, which is the narrowest that could be declared.
func TestCheckedProgramsWriteValidDocuments(t *testing.T) {
	ran, results := map[string]bool{}, 0
	if testing.Short() {
		*programs = min(*programs, 60)
	}
	for seed := *firstSeed; seed < *firstSeed+*programs; seed++ {
		g := &generator{Rand: rand.New(rand.NewPCG(uint64(seed), 0))}
		source := g.program()
		program := inferredProgram(t, source, seed)
		if program == nil {
			continue
		}
		n, err := runOnSamples(t, program, program.Input, uint64(seed))
		if results += n; err != nil {
			t.Errorf("seed %d: %v\n%s", seed, err, source)
		}
		for template := range g.used {
			ran[template] = ran[template] || n > 0
		}
	}
	t.Logf("%d results", results)
	for _, template := range templates["expr"] {
		if !ran[template] && *programs >= 600 {
			t.Errorf("no program with %s gave a result", template)
		}
	}
}

// Under assumptions the promise is the same. A sample of the whole schema either keeps to them, or is refused.
func TestProgramsWithAssumptionsWriteValidDocuments(t *testing.T) {
	results := 0
	for seed := *firstSeed; seed < *firstSeed+*programs/10; seed++ {
		g := &generator{Rand: rand.New(rand.NewPCG(uint64(seed), 1))}
		source := fmt.Sprintf("import \"open.xsd\" as s without %s\n", ast.Assumption(1+seed%3)) +
			mainParameter.ReplaceAllString(g.program(), "fun main(s.<r>) ->")
		program := inferredProgram(t, source, seed)
		if program == nil {
			continue
		}
		for _, documents := range []*retype.Schema{program.Input, program.Unassumed()} {
			n, err := runOnSamples(t, program, documents, uint64(seed))
			if results += n; err != nil {
				t.Errorf("seed %d: %v\n%s", seed, err, source)
			}
		}
	}
	if results < *programs/10 {
		t.Errorf("only %d results", results)
	}
}

var mainParameter = regexp.MustCompile(`fun main.* ->`)

// Without a proof, and on the documents of another program, it still holds.
func TestUnprovedProgramsWriteValidDocuments(t *testing.T) {
	var documents *retype.Schema
	results := 0
	for seed := *firstSeed; seed < *firstSeed+*programs/10; seed++ {
		g := &generator{Rand: rand.New(rand.NewPCG(uint64(seed), 2))}
		source := strings.Replace(g.program(), "-> <*>[Any]", "-> o[@*, (String | <* except c>[Any])*]", 1)
		program, _ := Unproved(t.Context(), load(t, source), ir.Greedy, 20_000)
		if program == nil {
			continue
		}
		for _, documents = range []*retype.Schema{cmp.Or(documents, program.Input), program.Input} {
			n, err := runOnSamples(t, program, documents, uint64(seed))
			if results += n; err != nil {
				t.Errorf("seed %d: %v\n%s", seed, err, source)
			}
		}
	}
	if results < *programs/10 {
		t.Errorf("only %d results", results)
	}
}

func load(t *testing.T, source string) *elaborate.Module {
	files := spec.NewLoader(xmlbridge.NewResolver(xmlbridge.ResolverOptions{FS: os.DirFS("testdata")}))
	l := elaborate.NewLoader(files.Store, files.Import)
	m := l.File("random.xre", []byte(source))
	if m == nil {
		t.Fatalf("%v\n%s", l.Diagnostics, source)
	}
	return m
}

// inferredProgram returns a program whose output type is that of the body of main, or nil if it is faulty.
func inferredProgram(t *testing.T, source string, seed int) *ir.Program {
	m := load(t, source)
	c := newChecker(t.Context(), m, 20_000)
	if c.program.Policy = ir.Greedy + ir.Policy(seed%2); seed%3 > 0 {
		c.policy = c.program.Policy
	}
	if !c.checkModules(m) {
		return nil
	}
	c.entryPoint()
	c.program.Output = c.schemaOf(c.funcs["main"].body.Term)
	program, _ := c.result()
	return program
}

func runOnSamples(t *testing.T, program *ir.Program, documents *retype.Schema, seed uint64) (results int, _ error) {
	runnable, err := eval.Compile(program)
	if err != nil {
		return 0, err
	}
	validator := pdmatch.NewValidator(program.Output)
	for sample, err := range subtype.New(t.Context(), documents.Store, subtype.Options{}).Samples(documents, 6, seed) {
		if err != nil || len(sample.String()) > 600 {
			continue
		}
		options, limit := eval.Options{Indent: seed%5 == 0}, results+8
		options.ReadBack.Off = !program.Unproved
		if alone, shared := firstResult(t, runnable, sample.String(), options), firstResult(t, runnable, sample.String(), sharedOut(options)); alone != shared {
			return results, fmt.Errorf("input  %s\nalone  %s\nshared %s", sample, alone, shared)
		}
		for result, err := range runnable.Run(t.Context(), "in.xml", []byte(sample.String()), options) {
			var out bytes.Buffer
			if err == nil {
				err = result.Write(&out)
			}
			if err == nil {
				err = validator.ValidateBytes(t.Context(), "out.xml", out.Bytes()).Err()
			} else if mayStop(program, documents, diag.From(err)[0]) {
				break
			}
			if err != nil {
				return results, fmt.Errorf("%w\ninput  %s\noutput %s", err, sample, &out)
			}
			if results++; results == limit {
				break
			}
		}
	}
	return results, nil
}

func sharedOut(o eval.Options) eval.Options {
	o.Jobs, o.Grain = 2, eval.Grain{Items: 1, IDs: 1, Bytes: 1}
	return o
}

func firstResult(t *testing.T, p *eval.Program, input string, o eval.Options) string {
	var out bytes.Buffer
	for result, err := range p.Run(t.Context(), "in.xml", []byte(input), o) {
		if err == nil {
			err = result.Write(&out)
		}
		return fmt.Sprint(&out, err)
	}
	return ""
}

var allowedStops = []diag.Code{"program-error", "validate-failed", "zero-divisor", "no-result"}

func mayStop(program *ir.Program, documents *retype.Schema, d *diag.Diagnostic) bool {
	isRefused := d.Code == "broken-assumption" && documents != program.Input
	return isRefused || program.Unproved && d.Outcome == diag.Fails || slices.Contains(allowedStops, d.Code)
}
