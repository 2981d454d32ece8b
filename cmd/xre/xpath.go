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
	"github.com/xre/xre/internal/xpath/xdm"
	"github.com/xre/xre/spec"
	"github.com/xre/xre/xmlbridge"
)

// A selection is a run of `xre xpath`.
type selection struct {
	engine     *engine.Engine
	query      engine.Query
	namespaces []string
	asXML      bool
	xinclude   bool
	printed    int
}

func (a *app) xpathCommand() *cobra.Command {
	var s selection
	cmd := &cobra.Command{
		Use:   "xpath EXPR [DOC...]",
		Short: "Evaluate an XPath 2.0 expression",
		Long: `Xpath prints the string value of each item on a line. The prefixes xml, xs and fn
are declared, and so are those of each document's root. With no DOC there is no context item.
It is exit 1 if no document gives an item, and exit 2 if there is an error.`,
		Example: `  xre xpath 'sum(//line/xs:decimal(amount))' order.xml
  xre xpath --namespace =http://maven.apache.org/POM/4.0.0 /project/version pom.xml
  xre xpath --xml '//*:dependency[1]' pom.xml
  xre xpath 'xs:date("2024-03-01") - xs:date("2023-03-01")'`,
		Args: arguments(1, many),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := s.prepare(a, args[0]); err != nil {
				return err
			}
			run := func(r *report.Reporter) error { return s.run(cmd.Context(), r, args[1:]) }
			err := a.reporting(os.Stderr, false, run)
			if s.printed == 0 {
				a.outcome = max(a.outcome, diag.Fails)
			}
			return err
		},
	}
	cmd.Flags().BoolVar(&s.asXML, "xml", false, "print nodes as XML")
	addList(cmd.Flags(), &s.namespaces, "namespace", "declare `PREFIX=URI`, or with =URI the namespace of elements")
	addXInclude(cmd.Flags(), &s.xinclude)
	return cmd
}

// guardExpression keeps an expression such as -1 or -(a) from being read as a flag. XPath ignores the space.
func guardExpression(args []string) []string {
	if len(args) < 2 || args[0] != "xpath" {
		return args
	}
	i := slices.IndexFunc(args, func(arg string) bool {
		rest := strings.TrimLeft(arg, "-")
		name, _, _ := strings.Cut(rest, "=")
		return rest != arg && rest != "" && !xmlbridge.IsNCName(name)
	})
	if i >= 0 && !slices.Contains(args[:i], "--") {
		args[i] = " " + args[i]
	}
	return args
}

func (s *selection) prepare(a *app, expression string) error {
	s.engine, s.query = a.newEngine(), engine.Query{Text: expression, Prefixes: map[string]string{}}
	s.engine.Reading.XInclude = s.xinclude
	for _, binding := range s.namespaces {
		prefix, space, found := strings.Cut(binding, "=")
		if !found || prefix != "" && (!xmlbridge.IsNCName(prefix) || space == "") {
			return usagef("--namespace %s: write it as PREFIX=URI", binding)
		}
		s.query.Prefixes[prefix] = space
	}
	return nil
}

func (s *selection) run(ctx context.Context, r *report.Reporter, args []string) error {
	if len(args) == 0 {
		return s.printing(r, func(w io.Writer) report.Result {
			return report.Program.Result(engine.InlineName, s.print(ctx, w, "", nil))
		})
	}
	for _, file := range expand(args) {
		if err := s.printing(r, func(w io.Writer) report.Result { return s.printFile(ctx, w, file) }); err != nil {
			return err
		}
	}
	return nil
}

func (s *selection) printing(r *report.Reporter, body func(io.Writer) report.Result) error {
	var result report.Result
	err := output("").write(func(w io.Writer) error {
		result = body(w)
		return nil
	})
	return cmp.Or(err, r.Add(result))
}

func (s *selection) printFile(ctx context.Context, w io.Writer, file inputs.File) report.Result {
	return withDocument(file, func(name string, data []byte) diag.List { return s.print(ctx, w, name, data) })
}

// print prints the items for a document. Exit 1 means that there are none, so every fault is at least exit 2.
func (s *selection) print(ctx context.Context, w io.Writer, name string, data []byte) diag.List {
	items, err := s.engine.Select(ctx, s.query, name, data)
	for _, item := range items {
		if n, isNode := item.(*xdm.Node); isNode && s.asXML {
			fmt.Fprintf(w, "%s\n", n.AppendXML(nil))
		} else {
			fmt.Fprintln(w, item)
		}
	}
	s.printed += len(items)
	return diag.From(spec.AsTool(err))
}
