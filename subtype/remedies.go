package subtype

import (
	"github.com/xre/xre/internal/remedy"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/mend"
)

// Remedies returns the next pass of a migration between two schemas, or nothing if no clause would help any more.
// It serves the drafts of package transform, and its result is of no use outside this module.
func (c *Checker) Remedies(older, newer *retype.Schema) []remedy.Remedy {
	return mend.Plan(c.compare(older, newer).finder, older, newer)
}
