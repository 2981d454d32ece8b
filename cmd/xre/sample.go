package main

import (
	"fmt"
	"iter"
	"os"
	"path/filepath"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/xre/xre/cmd/xre/internal/report"
	"github.com/xre/xre/diag"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype"
)

type sampling struct {
	typeFlags
	out     output
	dir     string
	minimal bool
	count   int
	seed    uint64
}

func (a *app) sampleCommand() *cobra.Command {
	q := sampling{count: 1}
	cmd := &cobra.Command{
		Use:   "sample SCHEMA",
		Short: "Write valid documents",
		Long: `Sample writes the smallest valid document, or random ones that between them use every
element. The same seed gives the same documents.`,
		Example: `  xre sample orders.xsd --minimal
  xre sample docbook.rng --root article --count 100 --seed 7 --out-dir samples`,
		Args: arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			switch {
			case q.minimal && q.count > 1:
				return usagef("--minimal gives one document, so it does not go with --count")
			case q.out != "" && (q.count > 1 || q.dir != ""):
				return usagef("-o takes one document; for more, use --out-dir alone")
			}
			return a.asking(os.Stderr, &q.typeFlags, q.sample)(cmd, args)
		},
	}
	q.addWithXSI(cmd)
	q.out.add(cmd)
	flags := cmd.Flags()
	flags.BoolVar(&q.minimal, "minimal", false, "write a smallest document")
	flags.Var((*positive)(&q.count), "count", "write `N` documents")
	flags.Uint64Var(&q.seed, "seed", 1, "start the random choices from `S`")
	flags.StringVar(&q.dir, "out-dir", "", "give each document a file in `DIR`")
	return cmd
}

func (q *sampling) sample(c *subtype.Checker, types []*retype.Schema, args []string) report.Result {
	return report.Schema.Result(q.ref(args[0]).String(), unwritten(q.write(q.documents(c, types[0]))))
}

func (q *sampling) documents(c *subtype.Checker, s *retype.Schema) iter.Seq2[*subtype.Witness, error] {
	if !q.minimal {
		return c.Samples(s, q.count, q.seed)
	}
	return func(yield func(*subtype.Witness, error) bool) {
		switch smallest := c.Example(s); smallest.Answer {
		case subtype.Yes:
			yield(smallest.Witness(), nil)
		case subtype.No:
			yield(nil, diag.New(diag.Fails, "empty-type", diag.Location{}, "no document can fit this type"))
		case subtype.Undecided:
			yield(nil, smallest.Why)
		}
	}
}

func (q *sampling) write(documents iter.Seq2[*subtype.Witness, error]) error {
	n, digits := 0, len(strconv.Itoa(q.count))
	for document, err := range documents {
		n++
		if err == nil && q.dir == "" {
			err = q.out.write(document.Write)
		} else if err == nil {
			err = writeInFolder(filepath.Join(q.dir, fmt.Sprintf("sample-%0*d.xml", digits, n)), document.Write)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
