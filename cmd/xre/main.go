// Command xre checks, compares and transforms XML with regular-expression types.
package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/xre/xre/cmd/xre/internal/report"
	"github.com/xre/xre/diag"
)

func main() {
	tuneCollector()
	a := newApp()
	root := a.rootCommand()
	root.SetArgs(guardExpression(joinColor(os.Args[1:])))
	if cmd, err := root.ExecuteC(); err != nil {
		fmt.Fprint(os.Stderr, report.PrintableLines("xre: "+err.Error()))
		if _, ok := errors.AsType[usageError](err); ok || cmd == root {
			fmt.Fprintf(os.Stderr, "Run '%s --help' for usage.\n", cmd.CommandPath())
		}
		a.outcome = max(a.outcome, diag.Unchecked, diag.From(err).Outcome())
	}
	os.Exit(int(a.outcome))
}

func (a *app) rootCommand() *cobra.Command {
	cobra.EnableCommandSorting = false
	root := &cobra.Command{
		Use:   "xre",
		Short: "Check, compare and transform XML with regular-expression types",
		Long: `xre validates XML against XSD, RELAX NG, DTD and its own .xre types, proves that a
schema change is safe or shows the document it breaks, and runs typed transformations.

Exit codes:

  0  it was checked, and it holds
  1  it does not hold
  2  it could not be checked
  3  it is undecided, or a limit was reached`,
		Example: `  xre check orders.xsd data/
  xre compat --against origin/main orders.xsd
  xre edit 'project/version[_] => version["1.1"]' --write pom.xml
  xre transform migrate.xre --diff data/`,
		RunE: func(cmd *cobra.Command, _ []string) error {
			a.outcome = diag.Unchecked
			cmd.SetOut(os.Stderr)
			return cmd.Help()
		},
		Version:           version(),
		SilenceErrors:     true,
		SilenceUsage:      true,
		PersistentPreRunE: func(*cobra.Command, []string) error { return a.prepare() },
		PersistentPostRun: func(*cobra.Command, []string) { a.printStats() },
	}
	root.SetVersionTemplate(versionLine())
	root.SetFlagErrorFunc(func(_ *cobra.Command, err error) error { return usageError{err} })
	a.addSharedFlags(root)
	root.AddCommand(
		a.checkCommand(), a.editCommand(), a.transformCommand(), a.matchCommand(), a.xpathCommand(),
		a.subtypeCommand(), a.equalCommand(), a.intersectCommand(), a.compatCommand(),
		a.sampleCommand(), a.convertCommand(), a.graphCommand(), a.initCommand(),
		a.fmtCommand(), a.lspCommand(), versionCommand(), manCommand())
	return root
}

// release is set by the linker in release archives.
var release string

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		return cmp.Or(release, info.Main.Version, "(devel)")
	}
	return cmp.Or(release, "(devel)")
}

func versionLine() string {
	return fmt.Sprintf("xre %s %s/%s %s\n", version(), runtime.GOOS, runtime.GOARCH, runtime.Version())
}

func versionCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "version",
		Short:   "Print the version",
		Example: "  xre version",
		Args:    cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			_, err := fmt.Print(versionLine())
			return err
		},
	}
}

// A usageError is a mistake on the command line.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// many is the upper bound of a command that takes any number of arguments.
const many = -1

func arguments(least, most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) < least || most != many && len(args) > most {
			form := strings.TrimSuffix(cmd.UseLine(), " [flags]")
			return usagef("got %s; the form is: %s", report.Count(len(args), "argument"), form)
		}
		return nil
	}
}

// joinColor lets --color take its value after a space, though the value is optional.
func joinColor(args []string) []string {
	for i := 0; i+1 < len(args) && args[i] != "--"; i++ {
		if args[i] == "--color" && slices.Contains(colorChoices, args[i+1]) {
			args = slices.Replace(args, i, i+2, "--color="+args[i+1])
		}
	}
	return args
}
