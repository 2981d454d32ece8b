// Package config reads xre.yaml, the list of everything that a project checks.
package config

import (
	"gopkg.in/yaml.v3"

	"github.com/xre/xre/diag"
)

// A Config is the content of an xre.yaml. Its paths are as written, relative to the file.
type Config struct {
	Catalogs  []Value
	Allow     []Value // folders from which documents may pull in files
	Schemas   []Value // checked for correctness
	Documents []Documents
	Programs  []Value
	Compat    []Compat

	DenyWarnings bool   // a warning fails the run
	XSDVersion   string // "1.0", "1.1", or empty for each schema to tell
}

// A Value is a string and where it is written.
type Value struct {
	Text string
	At   diag.Location
}

// Documents are files that are checked in the same way.
// With no Schema, each is validated against the schema it names.
type Documents struct {
	Schema     []Value // several XSDs form one set
	Root       string
	Files      []Value // files, folders and globs
	Exclude    []Value
	WellFormed bool // check no more than that
	XInclude   bool
	Phase      string // of Schematron
	Schematron bool   // check the rules that are embedded in a schema
}

// A Compat compares a schema with its earlier versions.
type Compat struct {
	Schema       Value
	Old          []Value // files
	Against      []Value // git revisions
	Mode         string  // "backward", "forward" or "full"
	Root         string
	NoXSI        bool
	MapNamespace map[string]string // from old to new
	Accept       []Value           // identifiers of breaks that are intended

	OldCatalogs, NewCatalogs []Value // for one side alone
	Unversioned              []Value // folders whose ignored files are the same for all versions

	NoWildcards, Changes bool
	Documents            []Value // files and globs, to be held against each break
}

// Parse reads the text of the file called name. The error is a diag.List of every fault found.
func Parse(name string, text []byte) (*Config, error) {
	d, root := newDecoder(name, text)
	c := &Config{}
	if root != nil {
		d.mapping(root, "the file", fields{
			"catalogs":      d.values(&c.Catalogs),
			"allow":         d.values(&c.Allow),
			"schemas":       d.values(&c.Schemas),
			"deny-warnings": d.flag(&c.DenyWarnings),
			"xsd-version":   d.oneOf(&c.XSDVersion, "1.0", "1.1"),
			"programs":      d.values(&c.Programs),
			"documents":     d.each(func(n *yaml.Node) { c.Documents = append(c.Documents, d.documents(n)) }),
			"compat":        d.each(func(n *yaml.Node) { c.Compat = append(c.Compat, d.compat(n)) }),
		})
	}
	if len(d.faults) == 0 && len(c.Schemas)+len(c.Programs)+len(c.Documents)+len(c.Compat) == 0 {
		d.faultf(&yaml.Node{}, "config-empty", "the file lists nothing to check")
		d.last().Hint = "add `documents`, `schemas`, `programs` or `compat`"
	}
	if err := d.faults.Err(); err != nil {
		return nil, err
	}
	return c, nil
}

func (d *decoder) documents(n *yaml.Node) (e Documents) {
	sound := d.mapping(n, "an entry of `documents`", fields{
		"schema":      d.values(&e.Schema),
		"root":        d.text(&e.Root),
		"files":       d.values(&e.Files),
		"exclude":     d.values(&e.Exclude),
		"well-formed": d.flag(&e.WellFormed),
		"xinclude":    d.flag(&e.XInclude),
		"phase":       d.text(&e.Phase),
		"schematron":  d.flag(&e.Schematron),
	})
	switch {
	case !sound:
	case len(e.Files) == 0:
		d.faultf(n, "config-missing-key", "this entry needs `files`")
	case e.WellFormed && (len(e.Schema) > 0 || e.Root != ""):
		d.faultf(n, "config-bad-value", "`well-formed` checks no schema, so it goes with neither `schema` nor `root`")
	case e.WellFormed && (e.Phase != "" || e.Schematron):
		d.faultf(n, "config-bad-value", "`well-formed` goes with neither `phase` nor `schematron`")
	}
	return e
}

func (d *decoder) compat(n *yaml.Node) Compat {
	e := Compat{Mode: "backward"}
	sound := d.mapping(n, "an entry of `compat`", fields{
		"schema":        func(n *yaml.Node) { e.Schema = d.value(n) },
		"old":           d.values(&e.Old),
		"against":       d.values(&e.Against),
		"mode":          d.oneOf(&e.Mode, "backward", "forward", "full"),
		"root":          d.text(&e.Root),
		"no-xsi":        d.flag(&e.NoXSI),
		"no-wildcards":  d.flag(&e.NoWildcards),
		"changes":       d.flag(&e.Changes),
		"documents":     d.values(&e.Documents),
		"map-namespace": d.whole(&e.MapNamespace, "a mapping from old namespaces to new ones"),
		"accept":        d.values(&e.Accept),
		"unversioned":   d.values(&e.Unversioned),
		"old-catalogs":  d.values(&e.OldCatalogs),
		"new-catalogs":  d.values(&e.NewCatalogs),
	})
	switch {
	case !sound:
	case e.Schema.Text == "":
		d.faultf(n, "config-missing-key", "this entry needs `schema`")
	case len(e.Old)+len(e.Against) == 0:
		d.faultf(n, "config-missing-key", "this entry needs `against` (a git revision) or `old` (a file)")
	}
	return e
}
