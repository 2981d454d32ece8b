package main

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/xre/xre/cmd/xre/internal/inputs"
	"github.com/xre/xre/cmd/xre/internal/report"
	"github.com/xre/xre/internal/engine"
	"github.com/xre/xre/spec"
)

type checkFlags struct {
	typeFlags
	schemas    []string
	wellFormed bool
	xinclude   bool
	config     string
	shard      inputs.Shard
	rules      spec.RuleOptions
}

func (a *app) checkCommand() *cobra.Command {
	var f checkFlags
	cmd := &cobra.Command{
		Use:        "check [SCHEMA] [DOC...]",
		Short:      "Validate documents, check a schema, or type-check a program",
		SuggestFor: []string{"validate", "lint", "verify"},
		Long: `Check validates files, folders, globs or - (standard input), in parallel.

  xre check SCHEMA DOC...   against an .xre, .xsd, .wsdl, .rng, .rnc, .dtd or .sch file, or FILE#Type
  xre check DOC...          against the DOCTYPE, xsi:schemaLocation or xml-model of each
  xre check FILE            checks a schema for correctness, or type-checks a program
  xre check                 runs everything in xre.yaml`,
		Example: `  xre check maven-4.0.0.xsd pom.xml
  xre check --schema orders.xsd --schema parts.xsd 'data/**/*.xml'
  xre check --schema invoice.xsd --schema rules.sch invoices/
  xre check --well-formed docs/
  echo '<r><a/></r>' | xre check -e 'r[a[]*]' -
  xre check --format github --shard 1/4`,
		RunE: func(cmd *cobra.Command, args []string) error {
			p := &plan{app: a, shard: &f.shard}
			if err := f.fill(p, args); err != nil {
				return err
			}
			return a.reporting(os.Stdout, true, func(r *report.Reporter) error { return p.run(cmd.Context(), r) })
		},
	}
	f.add(cmd)
	flags := cmd.Flags()
	flags.StringArrayVar(&f.schemas, "schema", nil, "validate against `FILE` (repeatable; XSDs form one set)")
	flags.BoolVar(&f.wellFormed, "well-formed", false, "check only well-formedness and namespaces")
	addXInclude(flags, &f.xinclude)
	flags.StringVar(&f.rules.Phase, "phase", "", "use only the Schematron patterns of the phase `NAME`")
	flags.BoolVar(&f.rules.Embedded, "schematron", false, "also check the Schematron rules inside a grammar or an XSD")
	addChoice(cmd, flags, &a.format, "format", "the `FORMAT` of reports",
		append(slices.Clone(reportFormats), report.SVRL)...)
	flags.StringVar(&f.config, "config", "", "run everything in `FILE`, in place of the nearest xre.yaml")
	flags.Var(&f.shard, "shard", "do only the I-th of N equal parts of the work")
	return cmd
}

// fill plans what the command line asks for.
func (f *checkFlags) fill(p *plan, args []string) error {
	narrowed := len(f.schemas) > 0 || f.inline || f.root != ""
	bare := len(args)+len(f.schemas) == 0
	switch {
	case f.wellFormed && narrowed:
		return usagef("--well-formed checks no schema, so it does not go with --schema, -e or --root")
	case f.rules != spec.RuleOptions{} && (f.wellFormed || bare):
		return usagef("--phase and --schematron need rules to check; in %s, use the keys of those names", configName)
	case f.config != "" && !bare:
		return usagef("--config lists what to check, so it does not go with other files")
	case bare && (narrowed || f.wellFormed || f.xinclude):
		return usagef("name the files to check, or - for standard input")
	case len(args) == 1 && filepath.Base(args[0]) == configName:
		return usagef("to run what %s lists, write --config %[1]s", args[0])
	case bare:
		return p.addProject(f.config)
	}
	e := p.engine(p.app.newLoader(p.app.pipes.Open), f.xinclude)
	schemas := f.schemas
	p.app.pipes.Expect(schemas...)
	if len(schemas) == 0 && !f.wellFormed && (f.inline || p.app.startsWithSchema(e, args)) {
		schemas, args = args[:1], args[1:]
	}
	ref := engine.Ref{Files: schemas, Inline: f.inline, Root: f.root, RuleOptions: f.rules}
	switch files := expand(args); {
	case f.wellFormed:
		p.addFiles(files, wellFormed(e))
	case len(schemas) == 0 && isMistypedSchema(files):
		p.addFiles(files[:1], wellFormed(e)) // which says that it is missing
	case len(schemas) == 0:
		p.addSelfNaming(e, files, ref)
	case len(args) == 0:
		p.addSchemas(e, ref)
	default:
		p.addDocuments(e, ref, files)
	}
	return nil
}

// startsWithSchema reports whether the first argument is a schema, for the others if there are any.
func (a *app) startsWithSchema(e *engine.Engine, args []string) bool {
	first, rest := args[0], args[1:]
	if first == inputs.Stdin || len(rest) == 0 && inputs.IsPipe(first) {
		return false // a document from a pipe may be too large to look at twice
	}
	if !slices.Equal(expand(args[:1]), []inputs.File{{Path: first}}) {
		return false // a folder or a glob
	}
	// `xre check *.xre` checks each file, since none of them can be a document.
	if len(rest) > 0 && !slices.ContainsFunc(rest, func(arg string) bool { return !isNoDocument(arg, first) }) {
		return false
	}
	a.pipes.Expect(first)
	path, name := e.Split(first)
	syntax, _ := e.Loader.SyntaxOf(path) // what cannot be read is reported as a document
	return name != "" || syntax != spec.NotASchema
}

// isMistypedSchema reports whether the first of several files does not exist, and is not named like the next.
// It was then meant as the schema, and the others would only be blamed for naming none.
func isMistypedSchema(files []inputs.File) bool {
	if len(files) < 2 || files[0].Path == inputs.Stdin || files[0].Problem != nil || inputs.IsSchema(files[1].Path) {
		return false
	}
	_, err := os.Stat(files[0].Path)
	return errors.Is(err, fs.ErrNotExist) && filepath.Ext(files[0].Path) != filepath.Ext(files[1].Path)
}

// isNoDocument reports whether a file is not a document for a first argument. Rules may be one for a grammar.
func isNoDocument(path, first string) bool {
	isMeta := spec.SyntaxByName(first) != spec.Schematron
	syntax := spec.SyntaxByName(path)
	return syntax == spec.XRE || syntax == spec.RNC || syntax == spec.DTD || syntax == spec.Schematron && !isMeta
}

func expand(args []string) (files []inputs.File) {
	for _, arg := range args {
		files = append(files, inputs.Expand("", arg, inputs.IsDocument)...)
	}
	return inputs.Distinct(files)
}
