package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/xre/xre/cmd/xre/internal/atomicfile"
	"github.com/xre/xre/cmd/xre/internal/report"
	"github.com/xre/xre/cmd/xre/internal/survey"
	"github.com/xre/xre/internal/engine"
)

func (a *app) initCommand() *cobra.Command {
	var force bool
	cmd := &cobra.Command{
		Use:   "init",
		Short: "Write an xre.yaml for the XML and schemas in this folder",
		Long: `Init pairs each document with the schema it names, or else with the schema that fits
it best. Any other is checked for well-formedness. Schemas that are on the main
branch get a compatibility check. Hidden files, and those that git ignores, are left out.`,
		Example: "  xre init && xre check",
		Args:    arguments(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			if _, err := os.Lstat(configName); err == nil && !force {
				return fmt.Errorf("%s exists already; --force replaces it", configName)
			}
			given := a.catalogs
			newEngine := func(catalogs []string, open func(string) (fs.File, error)) *engine.Engine {
				a.catalogs = slices.Concat(given, catalogs)
				return a.engineOn(a.newLoader(open))
			}
			return a.writeProject(survey.Take(cmd.Context(), newEngine))
		},
	}
	cmd.Flags().BoolVar(&force, "force", false, "replace an existing xre.yaml")
	return cmd
}

func (a *app) writeProject(p *survey.Project) error {
	for _, path := range p.LeftOut {
		fmt.Fprintf(os.Stderr, "Left out %s, which does not pass `xre check` alone.\n", report.Printable(path))
	}
	if p.DocumentCount+len(p.Schemas)+len(p.Programs) == 0 {
		return errors.New("found no XML documents, schemas or programs here")
	}
	if err := atomicfile.Write(configName, p.Write); err != nil || a.quiet {
		return err
	}
	fmt.Printf("Wrote %s: %s, %s, %s and %s. Run `xre check`.\n", configName,
		report.Count(len(p.Schemas), "schema"), report.Count(p.DocumentCount, "document"),
		report.Count(len(p.Programs), "program"), report.Count(len(p.Compat), "comparison"))
	return nil
}
