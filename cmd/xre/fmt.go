package main

import (
	"bytes"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/xre/xre/cmd/xre/internal/inputs"
	"github.com/xre/xre/cmd/xre/internal/report"
	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/lang/format"
	"github.com/xre/xre/internal/lang/parse"
	"github.com/xre/xre/spec"
)

type fmtFlags struct{ write, check, diff bool }

func (a *app) fmtCommand() *cobra.Command {
	var f fmtFlags
	cmd := &cobra.Command{
		Use:   "fmt FILE...",
		Short: "Print .xre files in one layout",
		Long: `Fmt lays out schemas and programs in the .xre language. It keeps their comments and empty
lines, and changes no meaning. It takes files, folders, globs or - (standard input).`,
		Example: `  xre fmt --write migrate.xre
  xre fmt --check .`,
		Args: arguments(1, many),
		RunE: func(_ *cobra.Command, args []string) error {
			isSource := func(path string) bool { return filepath.Ext(path) == ".xre" }
			var results []report.Result
			for _, arg := range args {
				for _, file := range inputs.Expand("", arg, isSource) {
					results = append(results, report.Program.Result(inputs.DisplayName(file.Path), f.format(file)))
				}
			}
			if f.check && !f.diff {
				return a.report(os.Stdout, results...)
			}
			return a.report(os.Stderr, results...)
		},
	}
	cmd.Flags().BoolVarP(&f.write, "write", "w", false, "change the files, in place of printing them")
	cmd.Flags().BoolVar(&f.check, "check", false, "print nothing, and exit with 1 if a file would change")
	cmd.Flags().BoolVar(&f.diff, "diff", false, "print what would change")
	cmd.MarkFlagsMutuallyExclusive("write", "check")
	return cmd
}

func (f fmtFlags) format(file inputs.File) diag.List {
	if file.Problem != nil {
		return diag.List{file.Problem}
	}
	data, err := inputs.ReadAll(file.Path)
	if err != nil {
		return diag.From(err)
	}
	source := parse.NewSource(inputs.DisplayName(file.Path), data)
	tree, faults := parse.File(source)
	if faults != nil {
		return diag.From(spec.AsTool(faults))
	}
	text := []byte(format.File(tree))
	if !f.write && !f.check && !f.diff || f.write && file.Path == inputs.Stdin {
		return unwritten(output("").write(writing(text)))
	}
	if bytes.Contains(source.Text, []byte("\r\n")) {
		text = bytes.ReplaceAll(text, []byte("\n"), []byte("\r\n"))
	}
	if bytes.Equal(text, source.Text) {
		return nil
	}
	return f.change(file.Path, source, text)
}

func (f fmtFlags) change(path string, source *diag.Source, text []byte) diag.List {
	if f.diff {
		report.WriteDiff(os.Stdout, source.Name, source.Text, text)
	}
	switch {
	case f.write:
		return unwritten(writeFile(path, writing(text)))
	case f.check:
		d := diag.New(diag.Fails, "would-change", wholeFile(source.Name),
			"this file is not laid out as `xre fmt` has it")
		return diag.List{d.WithHint("--diff shows how, and --write does it")}
	}
	return nil
}
