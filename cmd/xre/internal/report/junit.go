package report

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/xre/xre/diag"
)

// JUnit XML as Jenkins and GitLab read it: a suite for each kind of result, and a case for each result.
type (
	junitReport struct {
		XMLName xml.Name `xml:"testsuites"`
		junitCounts
		Suites []*junitSuite `xml:"testsuite"`
	}
	junitSuite struct {
		junitCounts
		Cases []junitCase `xml:"testcase"`
	}
	junitCounts struct {
		Name     string `xml:"name,attr"`
		Tests    int    `xml:"tests,attr"`
		Failures int    `xml:"failures,attr"`
		Errors   int    `xml:"errors,attr"`
	}
	junitCase struct {
		Name     string        `xml:"name,attr"`
		Class    string        `xml:"classname,attr"`
		Failure  *junitProblem `xml:"failure"`
		Error    *junitProblem `xml:"error"`
		Warnings string        `xml:"system-out,omitempty"`
	}
	junitProblem struct {
		Message string    `xml:"message,attr"`
		Type    diag.Code `xml:"type,attr"`
		Text    string    `xml:",cdata"`
	}
)

func (c *junitCounts) count(outcome diag.Outcome) {
	c.Tests++
	if outcome == diag.Fails {
		c.Failures++
	} else if outcome != diag.Holds {
		c.Errors++
	}
}

type junitEncoder struct {
	report junitReport
	named  map[[2]string]int // how many cases have asked for each class and name
}

func (e *junitEncoder) result(_ io.Writer, r Result) {
	outcome := r.outcome()
	suite := e.suite("xre." + string(r.Kind))
	suite.count(outcome)
	e.report.count(outcome)
	c := junitCaseOf(r, suite.Name)
	c.Name = e.uniqueName(c.Class, c.Name)
	suite.Cases = append(suite.Cases, c)
}

// uniqueName numbers a name that has been used, since GitLab reads only the first case of a name.
func (e *junitEncoder) uniqueName(class, name string) string {
	key := [2]string{class, name}
	e.named[key]++
	if n := e.named[key]; n > 1 {
		return e.uniqueName(class, fmt.Sprintf("%s (%d)", name, n))
	}
	return name
}

func junitCaseOf(r Result, class string) junitCase {
	var b strings.Builder
	textEncoder{}.result(&b, r)
	// Printable has escaped every other character that XML forbids.
	text := strings.NewReplacer("\uFFFE", `\ufffe`, "\uFFFF", `\uffff`).Replace(b.String())
	c := junitCase{Name: Printable(r.Name), Class: class}
	outcome := r.outcome()
	if outcome == diag.Holds {
		c.Warnings = text
		return c
	}
	worst := slices.MaxFunc(r.Diagnostics, func(a, b *diag.Diagnostic) int { return cmp.Compare(a.Outcome, b.Outcome) })
	if problem := (&junitProblem{Printable(worst.Message), worst.Code, text}); outcome == diag.Fails {
		c.Failure = problem
	} else {
		c.Error = problem
	}
	return c
}

func (e *junitEncoder) suite(name string) *junitSuite {
	if i := slices.IndexFunc(e.report.Suites, func(s *junitSuite) bool { return s.Name == name }); i >= 0 {
		return e.report.Suites[i]
	}
	suite := &junitSuite{junitCounts: junitCounts{Name: name}}
	e.report.Suites = append(e.report.Suites, suite)
	return suite
}

func (e *junitEncoder) end(w io.Writer, _ *tally) error {
	e.report.Name = "xre"
	text, err := xml.MarshalIndent(e.report, "", "  ")
	if err == nil {
		_, err = io.WriteString(w, xml.Header+string(text)+"\n")
	}
	return err
}
