package report

import (
	"io"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/spec/schematron"
)

// SVRL is the format of Schematron's own reports, which only `xre check` offers.
const SVRL Format = "svrl"

type svrlEncoder struct {
	reports  []*schematron.Report
	findings diag.List
}

func (e *svrlEncoder) result(_ io.Writer, r Result) {
	e.reports, e.findings = append(e.reports, r.Rules...), append(e.findings, r.Diagnostics...)
}

func (e *svrlEncoder) end(w io.Writer, _ *tally) error {
	return schematron.WriteSVRL(w, e.reports, e.findings)
}
