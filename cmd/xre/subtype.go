package main

import (
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/xre/xre/cmd/xre/internal/report"
	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/engine"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype"
)

// A containment is a run of `xre subtype` or `xre equal`.
type containment struct {
	typeFlags
	both    bool // in both directions
	witness string
	proof   bool
}

func (a *app) subtypeCommand() *cobra.Command {
	return a.containmentCommand(&containment{}, &cobra.Command{
		Use:   "subtype A B",
		Short: "Decide whether every A is a B",
		Long: `Subtype decides whether B accepts every document that A accepts. If not, it prints a
smallest one that B rejects. A and B are schemas in any language, or FILE#Type.`,
		Example: `  xre subtype orders-v1.xsd orders-v2.rng --witness w.xml
  xre subtype --root book docbook-4.4.dtd docbook-4.5.dtd
  xre subtype --proof -e 'r[a[]{2}]' 'r[a[]*]'`,
	})
}

func (a *app) equalCommand() *cobra.Command {
	return a.containmentCommand(&containment{both: true}, &cobra.Command{
		Use:   "equal A B",
		Short: "Decide whether two types accept the same documents",
		Long: `Equal decides containment in both directions. If one fails, it prints a smallest
document that shows it, and says which side accepts it.`,
		Example: `  xre equal --no-xsi orders.xsd orders.rnc
  xre equal -e '(a[] | b[])*' '(a[]*, b[]*)*'`,
	})
}

func (a *app) containmentCommand(q *containment, cmd *cobra.Command) *cobra.Command {
	cmd.Args = arguments(2, 2)
	cmd.RunE = a.asking(os.Stdout, &q.typeFlags, q.decide)
	q.addSides(cmd, "A", "B")
	cmd.Flags().StringVar(&q.witness, "witness", "", "save the witness in `FILE`")
	cmd.Flags().BoolVar(&q.proof, "proof", false, "print the coinductive proof")
	return cmd
}

// A side is one of two types that are compared, and what to call it.
type side struct {
	name   string
	schema *retype.Schema
}

func (q *containment) decide(c *subtype.Checker, types []*retype.Schema, names []string) report.Result {
	if q.inline {
		names = []string{"the first type", "the second type"}
	}
	a, b := side{names[0], types[0]}, side{names[1], types[1]}
	result, directions := report.Comparison.Result(a.name+" in "+b.name, nil), [][2]side{{a, b}}
	result.Verdict = fmt.Sprintf("Yes: %s accepts everything that %s accepts.", b.name, a.name)
	if q.both {
		result.Name, directions = a.name+" = "+b.name, append(directions, [2]side{b, a})
		result.Verdict = fmt.Sprintf("Yes: %s and %s accept the same documents.", a.name, b.name)
	}
	var proof strings.Builder
	for _, pair := range directions {
		left, right := pair[0], pair[1]
		switch answer := c.Documents(left.schema, right.schema); answer.Answer {
		case subtype.No:
			found := diag.List{notContained(left.name, right.name, answer.Witness())}
			return report.Comparison.Result(result.Name, append(found, saveWitness(q.witness, answer.Witness())...))
		case subtype.Undecided:
			result.Verdict, result.Diagnostics = "", append(result.Diagnostics, answer.Why)
		case subtype.Yes:
			result.Diagnostics = append(result.Diagnostics, engine.Uncompared(left.schema, right.schema)...)
			if q.proof {
				fmt.Fprintf(&proof, "Proof that %s is contained in %s:\n", left.name, right.name)
				err := c.WriteProof(&proof, left.schema.Start, right.schema.Start)
				result.Diagnostics = append(result.Diagnostics, diag.From(err)...)
			}
		}
	}
	result.Proof = proof.String()
	return result
}

func notContained(left, right string, w *subtype.Witness) *diag.Diagnostic {
	d := diag.New(diag.Fails, "not-contained", diag.Location{}, "%s accepts this, and %s does not", left, right)
	d.Example = w.String()
	if why := w.Rejection; why != nil {
		d.Notes = append([]diag.Note{{Message: why.Message}}, why.Notes...)
	}
	if w.Abridged() {
		d.Hint = "counts stand for repetitions here; --witness FILE writes the document out"
	}
	return d
}

// saveWitness does nothing if no file was named.
func saveWitness(path string, w *subtype.Witness) diag.List {
	if path == "" {
		return nil
	}
	return unwritten(output(path).write(w.Write))
}
