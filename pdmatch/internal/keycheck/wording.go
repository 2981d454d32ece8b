package keycheck

import (
	"fmt"
	"strings"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/phrase"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/xmlbridge"
)

func keyName(key *retype.Key) string {
	kinds := [...]string{retype.Unique: "unique constraint", retype.PrimaryKey: "key", retype.KeyRef: "key reference"}
	return fmt.Sprintf("the %s %q", kinds[key.Kind], key.Name.Local)
}

// fieldName writes a field as XPath, without prefixes.
func fieldName(paths []retype.Path) string {
	local := func(n xmlbridge.Name) string { return n.Local }
	var texts []string
	for _, p := range paths {
		var steps []string
		if p.Deep {
			steps = append(steps, "./")
		}
		for _, step := range p.Steps {
			steps = append(steps, step.Format(local))
		}
		if !p.Attribute.IsEmpty() {
			steps = append(steps, "@"+p.Attribute.Format(local))
		} else if len(p.Steps) == 0 {
			steps = append(steps, ".")
		}
		texts = append(texts, strings.Join(steps, "/"))
	}
	return `"` + strings.Join(texts, " | ") + `"`
}

// String returns the values of t's fields as they were written.
func (t *target) String() string {
	texts := lists.Map(t.fields, func(f field) string { return phrase.Value(f.text) })
	if len(texts) == 1 {
		return texts[0]
	}
	return "(" + strings.Join(texts, ", ") + ")"
}
