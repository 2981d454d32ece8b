package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"iter"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/xre/xre/cmd/xre/internal/inputs"
	"github.com/xre/xre/cmd/xre/internal/report"
	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/engine"
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/transform"
)

// A search is a run of `xre match`.
type search struct {
	policy   string
	deep     bool
	xinclude bool
	limit    int // for a document; 0 for none

	json    bool
	palette report.Palette
	printed int
}

func (a *app) matchCommand() *cobra.Command {
	var s search
	cmd := &cobra.Command{
		Use:   "match PATTERN DOC...",
		Short: "Match a pattern and print its bindings",
		Long: `Match tries a pattern, written in the .xre language, on the root of each document.
Namespace declarations may come before the pattern. A document with no match is exit 1.
With --format json, it prints an array with one object a match, from variable to XML.`,
		Example: `  xre match --deep 'item[@sku[sku], @qty[n]]' order.xml
  xre match --deep 'default namespace = "http://www.w3.org/2005/Atom" title[t]' feed.xml
  xre match --policy all --format json 'r[x as a[]*, y as a[]*]' doc.xml`,
		Args: arguments(2, many),
		RunE: func(cmd *cobra.Command, args []string) error {
			s.json, s.palette = a.format == report.JSON, a.palette(os.Stdout)
			if s.json {
				a.format = report.Text // the JSON is the matches
			}
			run := func(r *report.Reporter) error { return s.run(cmd.Context(), a, r, args[0], expand(args[1:])) }
			return a.reporting(os.Stderr, false, run)
		},
	}
	addChoice(cmd, cmd.Flags(), &s.policy, "policy", "the `POLICY` for ambiguous patterns", "greedy", "shortest", "all")
	cmd.Flags().BoolVar(&s.deep, "deep", false, "try every element, not only the root")
	addXInclude(cmd.Flags(), &s.xinclude)
	cmd.Flags().Var((*positive)(&s.limit), "limit", "print at most `N` matches for a document")
	return cmd
}

func (s *search) run(ctx context.Context, a *app, r *report.Reporter, text string, files []inputs.File) error {
	e := a.newEngine()
	e.Reading.XInclude = s.xinclude
	pattern, found := transform.CompilePattern(ctx, engine.InlineName, text, e.CompileOptions())
	if err := r.Add(report.Program.Result(engine.InlineName, asTool(found))); err != nil || r.HasFailed() {
		return err
	}
	policies := map[string]pdmatch.Policy{"greedy": pdmatch.Greedy, "shortest": pdmatch.Shortest, "all": pdmatch.All}
	options := transform.MatchOptions{XML: e.Reading, Policy: policies[s.policy], Deep: s.deep}
	for _, file := range files {
		var result report.Result
		err := output("").write(func(w io.Writer) error {
			result = withDocument(file, func(name string, data []byte) diag.List {
				return s.printAll(w, name, pattern.Match(ctx, name, data, options))
			})
			return nil
		})
		if err := cmp.Or(err, r.Add(result)); err != nil {
			return err
		}
	}
	a.count("matches", s.printed)
	return s.end(os.Stdout)
}

func (s *search) printAll(w io.Writer, name string, matches iter.Seq2[transform.Match, error]) diag.List {
	n := 0
	for match, err := range matches {
		if err != nil {
			return diag.From(err)
		}
		if s.json {
			s.printJSON(w, match)
		} else {
			s.printText(w, match)
		}
		s.printed++
		n++
		if n == s.limit {
			break
		}
	}
	if n > 0 {
		return nil
	}
	d := diag.New(diag.Fails, "no-match", wholeFile(name), "the pattern matches no element")
	if !s.deep {
		d.Message, d.Hint = "the pattern does not match the root", "--deep tries every element"
	}
	return diag.List{d}
}

func (s *search) printText(w io.Writer, m transform.Match) {
	fmt.Fprintln(w, s.palette.Bold(report.Printable(m.Place.Position().String())+":"), "match")
	for _, b := range m.Bindings {
		s.palette.Detail(w, b.Variable, cmp.Or(b.XML, "()"))
	}
}

// printJSON streams the array, and keeps the variables in the pattern's order, which a map would lose.
func (s *search) printJSON(w io.Writer, m transform.Match) {
	members := make([]string, len(m.Bindings))
	for i, b := range m.Bindings {
		members[i] = jsonString(b.Variable) + ": " + jsonString(b.XML)
	}
	separator := ","
	if s.printed == 0 {
		separator = "["
	}
	fmt.Fprintf(w, "%s\n  {%s}", separator, strings.Join(members, ", "))
}

func (s *search) end(w io.Writer) (err error) {
	if s.json && s.printed == 0 {
		_, err = io.WriteString(w, "[]\n")
	} else if s.json {
		_, err = io.WriteString(w, "\n]\n")
	}
	return err
}

func jsonString(text string) string {
	var b strings.Builder
	_ = report.WriteJSON(&b, text) // a string always has a form in JSON
	return strings.TrimSuffix(b.String(), "\n")
}
