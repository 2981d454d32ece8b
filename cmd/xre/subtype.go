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
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		return a.withTypes(os.Stdout, &q.typeFlags, args, func(e *engine.Engine, types []*retype.Schema, r *report.Reporter) error {
			if q.inline {
				args = []string{"the first type", "the second type"}
			}
			checker := e.Checker(cmd.Context())
			result := q.decide(checker, side{args[0], types[0]}, side{args[1], types[1]})
			a.count("goals", checker.Goals())
			return r.Add(result)
		})
	}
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

func (q *containment) decide(c *subtype.Checker, a, b side) report.Result {
	result := report.Result{Kind: report.Comparison, Name: a.name + " in " + b.name, Verdict: fmt.Sprintf("Yes: %s accepts everything that %s accepts.", b.name, a.name)}
	directions := [][2]side{{a, b}}
	if q.both {
		result.Name, result.Verdict = a.name+" = "+b.name, fmt.Sprintf("Yes: %s and %s accept the same documents.", a.name, b.name)
		directions = append(directions, [2]side{b, a})
	}
	var proof strings.Builder
	for _, pair := range directions {
		left, right := pair[0], pair[1]
		switch answer := c.Documents(left.schema, right.schema); answer.Answer {
		case subtype.No:
			result.Verdict = "" // the diagnostic says it all
			result.Diagnostics = append(diag.List{notContained(left, right, answer.Witness())}, saveWitness(q.witness, answer.Witness())...)
			return result
		case subtype.Undecided:
			result.Verdict, result.Diagnostics = "", append(result.Diagnostics, answer.Why)
		case subtype.Yes:
			result.Diagnostics = append(result.Diagnostics, engine.Uncompared(left.schema, right.schema)...)
			if q.proof {
				fmt.Fprintf(&proof, "Proof that %s is contained in %s:\n", left.name, right.name)
				result.Diagnostics = append(result.Diagnostics, diag.From(c.WriteProof(&proof, left.schema.Start, right.schema.Start))...)
			}
		}
	}
	result.Proof = proof.String()
	return result
}

func notContained(left, right side, w *subtype.Witness) *diag.Diagnostic {
	d := diag.New(diag.Fails, "not-contained", diag.Location{}, "%s accepts this, and %s does not", left.name, right.name)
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
