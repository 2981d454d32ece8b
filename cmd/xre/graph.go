package main

import (
	"cmp"
	"io"
	"os"
	"unicode"
	"unicode/utf8"

	"github.com/spf13/cobra"

	"github.com/xre/xre/cmd/xre/internal/report"
	"github.com/xre/xre/pdmatch"
)

func (a *app) graphCommand() *cobra.Command {
	var f typeFlags
	var out output
	cmd := &cobra.Command{
		Use:   "graph TYPE",
		Short: "Draw the automaton of a type or a function",
		Long: `Graph prints Graphviz DOT: the partial-derivative automaton of a type or, for
PROGRAM#function, the automaton that chooses among the function's clauses.`,
		Example: `  xre graph -e '(a[] | b[])*, a[]' | dot -Tsvg > type.svg
  xre graph 'orders.xsd#customer'
  xre graph 'phonebook.xre#entries'`,
		Args: arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			e := a.newEngine()
			if path, name := e.Split(args[0]); !f.inline && namesFunction(name) && e.IsProgram(path) {
				program, found := e.Program(cmd.Context(), path)
				var err error
				if program != nil {
					err = out.write(func(w io.Writer) error { return program.WriteGraph(w, cmp.Or(name, "main")) })
				}
				return a.report(os.Stderr, report.Program.Result(path, append(asTool(found), unwritten(err)...)))
			}
			return a.withTypes(os.Stderr, &f, args, func(set typeSet) error {
				schema := set.types[0]
				return out.write(func(w io.Writer) error { return pdmatch.WriteTypeGraph(w, schema, schema.Start) })
			})
		},
	}
	f.addWithXSI(cmd)
	out.add(cmd)
	return cmd
}

// namesFunction reports whether the part after # in a program is a function. None at all means main.
func namesFunction(name string) bool {
	first, _ := utf8.DecodeRuneInString(name)
	return !unicode.IsUpper(first) && first != '<'
}
