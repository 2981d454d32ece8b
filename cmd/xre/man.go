package main

import (
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/xre/xre/cmd/xre/internal/atomicfile"
	"github.com/xre/xre/cmd/xre/internal/manpage"
)

func manCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "man DIR",
		Short:   "Write the manual pages into a folder",
		Example: "  xre man ~/.local/share/man/man1",
		Args:    arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := os.MkdirAll(args[0], 0o777); err != nil {
				return err
			}
			for _, c := range append(cmd.Root().Commands(), cmd.Root()) {
				if !c.IsAvailableCommand() {
					continue
				}
				err := atomicfile.Write(filepath.Join(args[0], manpage.Name(c)+".1"), func(w io.Writer) error {
					manpage.Write(w, c, version())
					return nil
				})
				if err != nil {
					return err
				}
			}
			return nil
		},
	}
}
