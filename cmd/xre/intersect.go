package main

import (
	"cmp"
	"io"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/xre/xre/cmd/xre/internal/report"
	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/engine"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec/xre"
	"github.com/xre/xre/subtype"
)

type intersection struct {
	typeFlags
	out     output
	witness string
}

func (a *app) intersectCommand() *cobra.Command {
	var q intersection
	cmd := &cobra.Command{
		Use:   "intersect A B",
		Short: "Print the type of what both A and B accept",
		Long: `Intersect prints an .xre file for the documents that both types accept.
It exits with 1 if there are none.`,
		Example: `  xre intersect orders-v1.xsd orders-v2.xsd --no-xsi -o both.xre --witness both.xml
  xre intersect -e '(a[], a[])*' '(a[], a[], a[])*'`,
		Args: arguments(2, 2),
		RunE: a.asking(os.Stderr, &q.typeFlags, q.print),
	}
	q.addSides(cmd, "A", "B")
	q.out.add(cmd)
	cmd.Flags().StringVar(&q.witness, "witness", "", "save a document that both accept in `FILE`")
	return cmd
}

func (q *intersection) print(c *subtype.Checker, types []*retype.Schema, args []string) report.Result {
	a, b := types[0], types[1]
	name := q.ref(args[0]).String() + " and " + q.ref(args[1]).String()
	both, err := c.Intersect(a.Start, b.Start)
	if err != nil {
		return report.Comparison.Result(name, diag.From(err))
	}
	var found diag.List
	switch common := c.Example(engine.WithStart(a, both), a, b); common.Answer {
	case subtype.Yes:
		found = saveWitness(q.witness, common.Witness())
	case subtype.No:
		empty := diag.New(diag.Fails, "empty-intersection", diag.Location{}, "the two types have nothing in common")
		both, found = retype.Never, diag.List{empty}
	case subtype.Undecided:
		found = diag.List{common.Why}
	}
	if why := cmp.Or(a.Incomplete(), b.Incomplete()); why != nil {
		// What the unread part would add is not in the result, so not even an empty one is certain.
		found = append(slices.DeleteFunc(found, func(d *diag.Diagnostic) bool { return d.Outcome == diag.Fails }), why)
	}
	err = q.out.write(func(w io.Writer) error { return xre.Print(w, both, a, b) })
	return report.Comparison.Result(name, append(found, unwritten(err)...))
}
