package report

import (
	"io"
	"strconv"
	"strings"
)

// CSV is the format in which `xre match` prints a table. It is no format of reports.
const CSV Format = "csv"

// WriteRow writes one record as RFC 4180 has it, but for the plain line break at its end.
func WriteRow(w io.Writer, cells []string) error {
	spelt := make([]string, len(cells))
	for i, cell := range cells {
		if mayRun(cell) && !isNumber(cell) {
			cell = "'" + cell
		}
		// An empty line is no record, so a lone empty cell needs quotes too.
		if strings.ContainsAny(cell, ",\"\r\n") || cell == "" && len(cells) == 1 {
			cell = `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
		}
		spelt[i] = cell
	}
	_, err := io.WriteString(w, strings.Join(spelt, ",")+"\n")
	return err
}

// mayRun reports whether a spreadsheet may take a cell for a formula. Some skip white space first.
func mayRun(cell string) bool {
	return strings.IndexAny(cell, "\t\r") == 0 || strings.IndexAny(strings.TrimSpace(cell), "=+-@") == 0
}

func isNumber(cell string) bool {
	_, err := strconv.ParseFloat(cell, 64)
	return err == nil && strings.Trim(cell, "0123456789+-.eE") == ""
}
