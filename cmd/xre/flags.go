package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/xre/xre/cmd/xre/internal/report"
	"github.com/xre/xre/spec/xsd"
	"github.com/xre/xre/subtype"
	"github.com/xre/xre/xmlbridge"
)

// sharedFlags are the flags of every command.
type sharedFlags struct {
	format       report.Format
	color        string
	catalogs     []string
	allow        []string
	xsdVersion   xsd.Version
	jobs         int
	stats, quiet bool
	denyWarnings bool

	maxDepth, maxExpansion, maxErrors, maxSteps, maxGoals int
}

var reportFormats = []report.Format{
	report.Text, report.JSON, report.SARIF, report.JUnit, report.GitHub, report.GitLab, report.Markdown, report.HTML,
}

var colorChoices = []string{"auto", "always", "never"}

func (f *sharedFlags) addSharedFlags(root *cobra.Command) {
	flags := root.PersistentFlags()
	addChoice(root, flags, &f.format, "format", "the `FORMAT` of reports", reportFormats...)
	addChoice(root, flags, &f.color, "color", "`WHEN` to use colour", colorChoices...)
	flags.Lookup("color").NoOptDefVal = "always"
	addList(flags, &f.catalogs, "catalog", "resolve identifiers through an OASIS catalog `FILE`")
	addList(flags, &f.allow, "allow", "let documents pull in files from `DIR`")
	addChoice(root, flags, &f.xsdVersion, "xsd-version", "read XSDs in one `VERSION`", xsd.Version10, xsd.Version11)
	f.xsdVersion, flags.Lookup("xsd-version").DefValue = "", "" // each schema tells
	flags.VarP((*positive)(&f.jobs), "jobs", "j", "use `N` cores (default all)")
	flags.BoolVar(&f.stats, "stats", false, "print work counters and the time taken to standard error")
	flags.BoolVarP(&f.quiet, "quiet", "q", false, "leave out warnings, summaries and progress")
	flags.BoolVar(&f.denyWarnings, "deny-warnings", false, "exit with 1 if there is a warning")

	f.maxDepth, f.maxExpansion, f.maxErrors = xmlbridge.DefaultMaxDepth, xmlbridge.DefaultMaxExpansion, 100
	f.maxGoals = subtype.DefaultMaxGoals
	flags.Var((*positive)(&f.maxDepth), "max-depth", "let elements nest `N` deep")
	flags.Var((*size)(&f.maxExpansion), "max-expansion",
		"let entities, inclusions or gzip add `SIZE` (bytes, or as in 50MB), plus 100 times the input")
	flags.Var((*positive)(&f.maxErrors), "max-errors", "report `N` errors in a document")
	flags.Var((*positive)(&f.maxSteps), "max-steps",
		"let rules fire, or a function loop, `N` times (default 10 million firings, plus 100 an item)")
	flags.Var((*positive)(&f.maxGoals), "max-goals", "let a comparison of types try `N` goals")
}

func (f *sharedFlags) workers() int { return cmp.Or(f.jobs, runtime.GOMAXPROCS(0)) }

// addList adds a flag that may be given several times.
func addList(flags *pflag.FlagSet, values *[]string, name, usage string) {
	flags.StringArrayVar(values, name, nil, usage+" (repeatable)")
}

func addXInclude(flags *pflag.FlagSet, value *bool) {
	flags.BoolVar(value, "xinclude", false, "follow xi:include elements first")
}

// A choice is a flag that takes one of some words.
type choice[T ~string] struct {
	value *T
	words []string
}

// addChoice adds a flag whose default is the first choice.
func addChoice[T ~string](cmd *cobra.Command, flags *pflag.FlagSet, value *T, name, usage string, choices ...T) {
	c := choice[T]{value: value}
	for _, word := range choices {
		c.words = append(c.words, string(word))
	}
	*value = choices[0]
	flags.Var(c, name, usage+": "+report.List(c.words, "or"))
	// It fails only for a flag that does not exist.
	_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(c.words, cobra.ShellCompDirectiveNoFileComp))
}

func (c choice[T]) String() string { return string(*c.value) }
func (c choice[T]) Type() string   { return strings.Join(c.words, "|") }

func (c choice[T]) Set(word string) error {
	if !slices.Contains(c.words, word) {
		return fmt.Errorf("want %s", report.List(c.words, "or"))
	}
	*c.value = T(word)
	return nil
}

// A positive is a flag that takes a number above zero.
type positive int

func (p *positive) String() string { return strconv.Itoa(int(*p)) }
func (*positive) Type() string     { return "N" }

func (p *positive) Set(text string) error {
	n, err := strconv.Atoi(text)
	if err != nil || n < 1 {
		return errors.New("want a whole number above 0")
	}
	*p = positive(n)
	return nil
}

// A size is a flag that takes a number of bytes, which may end in a unit.
type size int

func (s *size) String() string { return strconv.Itoa(int(*s)) }
func (*size) Type() string     { return "SIZE" }

func (s *size) Set(text string) error {
	units := map[string]int{"": 1, "K": 1e3, "M": 1e6, "G": 1e9, "KI": 1 << 10, "MI": 1 << 20, "GI": 1 << 30}
	text = strings.TrimSuffix(strings.ToUpper(text), "B")
	digits := strings.TrimRight(text, "KMGI")
	unit := units[text[len(digits):]]
	n, err := strconv.Atoi(strings.TrimSpace(digits))
	if err != nil || n < 1 || unit == 0 || n > math.MaxInt/2/unit {
		return errors.New("want a number of bytes above 0, such as 5000, 50MB or 1GiB")
	}
	*s = size(n * unit)
	return nil
}
