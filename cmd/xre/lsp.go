package main

import (
	"errors"
	"os"

	"github.com/spf13/cobra"

	"github.com/xre/xre/cmd/xre/internal/lsp"
	"github.com/xre/xre/diag"
)

func (a *app) lspCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "lsp",
		Short: "Run a language server for an editor",
		Long: `Lsp speaks the Language Server Protocol on standard input and output. It gives errors as you
type, completion, hover, definitions and quick fixes for XML documents, schemas and .xre files.
It finds a document's schema as check does: in xre.yaml, or in the document.`,
		Example: "  xre lsp",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			err := lsp.Serve(cmd.Context(), os.Stdin, os.Stdout, a.newWorkspace)
			if errors.Is(err, lsp.ErrNoShutdown) {
				a.outcome = diag.Fails // as the protocol asks
				return nil
			}
			return err
		},
	}
	cmd.Flags().Bool("stdio", true, "use standard input and output, as it always does; some editors say so")
	return cmd
}
