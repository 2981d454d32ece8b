// Package manpage writes a command's help as a manual page.
// cobra has a generator too, but it would link in a Markdown library.
package manpage

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// Name returns the name of a command's page, such as "xre-check".
func Name(cmd *cobra.Command) string { return strings.ReplaceAll(cmd.CommandPath(), " ", "-") }

// Write writes the page in the man macros of roff.
func Write(w io.Writer, cmd *cobra.Command, version string) {
	root := cmd.Root()
	fmt.Fprintf(w, ".TH %s 1 \"\" \"%s %s\" \"User Commands\"\n", escape(strings.ToUpper(Name(cmd))), root.Name(), escape(version))
	fmt.Fprintf(w, ".SH NAME\n%s \\- %s\n", escape(Name(cmd)), escape(cmd.Short))
	fmt.Fprintf(w, ".SH SYNOPSIS\n%s\n", escape(cmd.UseLine()))
	paragraphs(w, "DESCRIPTION", cmd.Long)
	if cmd.HasAvailableSubCommands() {
		fmt.Fprintln(w, ".SH COMMANDS")
		for _, sub := range cmd.Commands() {
			if sub.IsAvailableCommand() {
				fmt.Fprintf(w, ".TP\n.BR %s (1)\n%s\n", escape(Name(sub)), escape(sub.Short))
			}
		}
	}
	flags(w, "OPTIONS", cmd.NonInheritedFlags())
	flags(w, "SHARED OPTIONS", cmd.InheritedFlags())
	paragraphs(w, "EXAMPLES", cmd.Example)
	if cmd != root {
		fmt.Fprintf(w, ".SH SEE ALSO\n.BR %s (1)\n", root.Name())
	}
}

// paragraphs writes a section. An indented paragraph keeps its layout.
func paragraphs(w io.Writer, title, text string) {
	if text == "" {
		return
	}
	fmt.Fprintln(w, ".SH", title)
	for i, paragraph := range strings.Split(strings.TrimRight(text, "\n"), "\n\n") {
		if i > 0 {
			fmt.Fprintln(w, ".PP")
		}
		if strings.HasPrefix(paragraph, " ") {
			fmt.Fprintf(w, ".nf\n%s\n.fi\n", escape(paragraph))
		} else {
			fmt.Fprintln(w, escape(paragraph))
		}
	}
}

func flags(w io.Writer, title string, set *pflag.FlagSet) {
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
		fmt.Fprintf(w, ".TP\n\\fB%s\\fR \\fI%s\\fR\n%s\n", escape(names), escape(value), escape(usage))
	})
}

// escape keeps text from being read as requests, and its quotes and hyphens fit to be pasted into a shell.
func escape(text string) string {
	text = strings.NewReplacer(`\`, `\e`, "-", `\-`, "'", `\(aq`, "`", `\(ga`, `"`, `\(dq`, "\n.", "\n\\&.").Replace("\n" + text)
	return text[1:]
}
