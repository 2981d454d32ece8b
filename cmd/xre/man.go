package main

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

func manCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "man DIR",
		Short:   "Write the manual pages into a folder",
		Example: "  xre man ~/.local/share/man/man1",
		Args:    arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			for _, c := range append(cmd.Root().Commands(), cmd.Root()) {
				if !c.IsAvailableCommand() {
					continue
				}
				page := func(w io.Writer) error { return writePage(w, c) }
				if err := writeInFolder(filepath.Join(args[0], pageName(c)+".1"), page); err != nil {
					return err
				}
			}
			return nil
		},
	}
}

// pageName returns the name of a command's page, such as "xre-check".
func pageName(cmd *cobra.Command) string { return strings.ReplaceAll(cmd.CommandPath(), " ", "-") }

// writePage writes a command's help in the man macros of roff. Errors stay in the buffer that w is.
// cobra has a generator too, but it would link in a Markdown library.
func writePage(w io.Writer, cmd *cobra.Command) error {
	root, title := cmd.Root(), roffEscape(strings.ToUpper(pageName(cmd)))
	fmt.Fprintf(w, ".TH %s 1 \"\" \"%s %s\" \"User Commands\"\n", title, root.Name(), roffEscape(version()))
	fmt.Fprintf(w, ".SH NAME\n%s \\- %s\n", roffEscape(pageName(cmd)), roffEscape(cmd.Short))
	fmt.Fprintf(w, ".SH SYNOPSIS\n%s\n", roffEscape(cmd.UseLine()))
	roffParagraphs(w, "DESCRIPTION", cmd.Long)
	if cmd.HasAvailableSubCommands() {
		fmt.Fprintln(w, ".SH COMMANDS")
		for _, sub := range cmd.Commands() {
			if sub.IsAvailableCommand() {
				fmt.Fprintf(w, ".TP\n.BR %s (1)\n%s\n", roffEscape(pageName(sub)), roffEscape(sub.Short))
			}
		}
	}
	roffFlags(w, "OPTIONS", cmd.NonInheritedFlags())
	roffFlags(w, "SHARED OPTIONS", cmd.InheritedFlags())
	roffParagraphs(w, "EXAMPLES", cmd.Example)
	if cmd != root {
		fmt.Fprintf(w, ".SH SEE ALSO\n.BR %s (1)\n", root.Name())
	}
	return nil
}

// roffParagraphs writes a section. An indented paragraph keeps its layout.
func roffParagraphs(w io.Writer, title, text string) {
	if text == "" {
		return
	}
	fmt.Fprintln(w, ".SH", title)
	for i, paragraph := range strings.Split(strings.TrimRight(text, "\n"), "\n\n") {
		if i > 0 {
			fmt.Fprintln(w, ".PP")
		}
		if strings.HasPrefix(paragraph, " ") {
			fmt.Fprintf(w, ".nf\n%s\n.fi\n", roffEscape(paragraph))
		} else {
			fmt.Fprintln(w, roffEscape(paragraph))
		}
	}
}

func roffFlags(w io.Writer, title string, set *pflag.FlagSet) {
	if !set.HasAvailableFlags() {
		return
	}
	fmt.Fprintln(w, ".SH", title)
	set.VisitAll(func(f *pflag.Flag) {
		names := "--" + f.Name
		if f.Shorthand != "" {
			names = "-" + f.Shorthand + ", " + names
		}
		value, usage := pflag.UnquoteUsage(f)
		switch f.DefValue {
		case "", "0", "false", "[]":
		default:
			usage += " (default " + f.DefValue + ")"
		}
		fmt.Fprintf(w, ".TP\n\\fB%s\\fR \\fI%s\\fR\n%s\n", roffEscape(names), roffEscape(value), roffEscape(usage))
	})
}

// roffEscape keeps text from being read as requests, and its quotes and hyphens fit to be pasted into a shell.
func roffEscape(text string) string {
	escapes := strings.NewReplacer(`\`, `\e`, "-", `\-`, "'", `\(aq`, "`", `\(ga`, `"`, `\(dq`, "\n.", "\n\\&.")
	return escapes.Replace("\n" + text)[1:]
}
