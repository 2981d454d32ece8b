// Package flaw handles the errors in a schema that leave its meaning clear, and that other validators live with.
//
// Users cannot edit the schemas that they are sent, so flaws do not stop a load. One warning stands for
// them all, and only a check of the schema itself turns that back into errors.
package flaw

import (
	"fmt"
	"slices"

	"github.com/xre/xre/diag"
)

// Code is that of the warning.
const Code diag.Code = "flawed-schema"

// Warning returns the warning for some flaws, which are its cause. It returns nothing if there are none.
func Warning(flaws diag.List) diag.List {
	if len(flaws) == 0 {
		return nil
	}
	first, count := flaws[0], "a flaw that xre works around"
	if len(flaws) > 1 {
		count = fmt.Sprintf("%d flaws that xre works around, of which the first is", len(flaws))
	}
	warning := diag.New(diag.Holds, Code, first.Location, "the schema has %s: %s", count, first.Message)
	return diag.List{warning.WithHint("for the details, run `xre check` on the schema alone").WithCause(flaws)}
}

// Strict returns a list with the warning replaced by the errors that it stands for.
func Strict(list diag.List) diag.List {
	i := slices.IndexFunc(list, func(d *diag.Diagnostic) bool { return d.Code == Code })
	if i < 0 {
		return list
	}
	return slices.Concat(list[:i], diag.From(list[i].Unwrap()), list[i+1:])
}
