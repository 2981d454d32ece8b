package main

import (
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/xre/xre/spec/xre"
)

func (a *app) convertCommand() *cobra.Command {
	var f typeFlags
	var out output
	cmd := &cobra.Command{
		Use:   "convert SCHEMA",
		Short: "Print any schema as .xre",
		Long: `Convert prints a schema in the .xre language, with its names and its documentation.
A comment lists what was left out, such as keys. With --root or FILE#Type, it prints
only what that type needs.`,
		Example: `  xre convert orders.xsd -o orders.xre
  xre convert 'xhtml1-strict.dtd#table'`,
		Args: arguments(1, 1),
		RunE: func(_ *cobra.Command, args []string) error {
			return a.withTypes(os.Stderr, &f, args, func(set typeSet) error {
				whole := set.types[0]
				if path, _ := set.Split(args[0]); !f.inline {
					whole, _ = set.Loader.File(path) // it has just been loaded
				}
				return out.write(func(w io.Writer) error { return xre.Convert(w, whole, set.types[0].Start) })
			})
		},
	}
	f.addWithXSI(cmd)
	out.add(cmd)
	return cmd
}
