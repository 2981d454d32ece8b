package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"slices"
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

	print  string
	prints bool

	format  report.Format // of the matches
	palette report.Palette
	printed int
}

func (a *app) matchCommand() *cobra.Command {
	var s search
	cmd := &cobra.Command{
		Use:   "match PATTERN DOC...",
		Short: "Match a pattern and print its bindings",
		Long: `Match tries a pattern, written in the .xre language, on the root of each document.
With --deep, or if the pattern has a path, it tries every element. Names are read as by edit,
and namespace declarations may come before the pattern. A document with no match is exit 1.
With --format json, it prints an array with one object a match, from variable to XML.
With --format csv, it prints a header of the variables, and their texts for each match.`,
		Example: `  xre match --deep 'item[@sku[sku], @qty[n]]' order.xml
  xre match --deep 'project/version[v]' --print v pom.xml
  xre match --deep --format csv 'entry[title[title], _]/link[@href[url], _]' feed.xml
  xre match --policy all --format json 'r[x as a[]*, y as a[]*]' doc.xml`,
		Args: arguments(2, many),
		RunE: func(cmd *cobra.Command, args []string) error {
			s.format, s.palette, s.prints = a.format, a.palette(os.Stdout), cmd.Flags().Changed("print")
			if s.format == report.JSON || s.format == report.CSV {
				a.format = report.Text // that format is the one of the matches
			}
			if s.prints && s.format != a.format {
				return usagef("--print gives plain lines, so it does not go with --format %s", s.format)
			}
			run := func(r *report.Reporter) error { return s.run(cmd.Context(), a, r, args[0], expand(args[1:])) }
			return a.reporting(os.Stderr, false, run)
		},
	}
	addChoice(cmd, cmd.Flags(), &s.policy, "policy", "the `POLICY` for ambiguous patterns", "greedy", "shortest", "all")
	cmd.Flags().BoolVar(&s.deep, "deep", false, "try every element, not only the root")
	cmd.Flags().StringVar(&s.print, "print", "", "print only the text of `EXPR`, on a line for each match")
	addChoice(cmd, cmd.Flags(), &a.format, "format", "the `FORMAT` of matches or reports",
		append(slices.Clone(reportFormats), report.CSV)...)
	addXInclude(cmd.Flags(), &s.xinclude)
	cmd.Flags().Var((*positive)(&s.limit), "limit", "print at most `N` matches for a document")
	return cmd
}

func (s *search) run(ctx context.Context, a *app, r *report.Reporter, text string, files []inputs.File) error {
	e := a.newEngine()
	e.Reading.XInclude = s.xinclude
	pattern, found := transform.CompilePattern(ctx, engine.InlineName, text, e.CompileOptions())
	if pattern != nil && s.prints {
		pattern, found = pattern.Printing(ctx, "--print", s.print)
	}
	if err := r.Add(report.Program.Result(engine.InlineName, asTool(found))); err != nil || r.HasFailed() {
		return err
	}
	policies := map[string]pdmatch.Policy{"greedy": pdmatch.Greedy, "shortest": pdmatch.Shortest, "all": pdmatch.All}
	options := transform.MatchOptions{XML: e.Reading, Policy: policies[s.policy], Deep: s.deep}
	options.Texts = s.format == report.CSV || s.prints
	if err := s.begin(os.Stdout, pattern.Variables()); err != nil {
		return err
	}
	for _, file := range files {
		var result report.Result
		err := output("").write(func(w io.Writer) error {
			result = a.withOpened(file, func(d *engine.Document) diag.List {
				defer d.Close()
				return s.printAll(ctx, a, w, pattern, d, options)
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

func (s *search) begin(w io.Writer, variables []string) error {
	switch {
	case s.format != report.CSV:
		return nil
	case len(variables) == 0:
		return usagef("--format csv has a column for each variable, and the pattern has none")
	}
	return report.WriteRow(w, variables)
}

// printAll prints the matches in a document. An error in writing shows when w is flushed.
func (s *search) printAll(
	ctx context.Context, a *app, w io.Writer, p *transform.Pattern, d *engine.Document, o transform.MatchOptions,
) diag.List {
	o.Jobs, o.Stats = a.workers(), new(transform.Stats)
	defer a.countStreaming(o.Stats)
	n := 0
	for match, err := range d.Match(ctx, p, o) {
		switch {
		case err != nil:
			return diag.From(err)
		case s.prints:
			fmt.Fprintln(w, match.Printed)
		case s.format == report.CSV:
			_ = report.WriteRow(w, match.Texts)
		case s.format == report.JSON:
			s.printJSON(w, match)
		default:
			s.printText(w, match)
		}
		s.printed++
		n++
		if n == s.limit {
			break
		}
	}
	if n == 0 {
		return diag.List{p.Unmatched(ctx, d.Name, d.Searchable(), o)}
	}
	return nil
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
	if s.format == report.JSON && s.printed == 0 {
		_, err = io.WriteString(w, "[]\n")
	} else if s.format == report.JSON {
		_, err = io.WriteString(w, "\n]\n")
	}
	return err
}

func jsonString(text string) string {
	var b strings.Builder
	_ = report.WriteJSON(&b, text) // a string always has a form in JSON
	return strings.TrimSuffix(b.String(), "\n")
}
