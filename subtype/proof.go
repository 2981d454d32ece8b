package subtype

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/search"
)

// WriteProof writes the coinductive proof that every value of a is a value of b:
// numbered goals, the rule for each, and where an assumption closes a cycle.
// It writes nothing if there is no such proof.
func (c *Checker) WriteProof(w io.Writer, a, b *retype.Term) error {
	steps := c.pool.Proof(search.Between(a, b))
	width := len(strconv.Itoa(len(steps)))
	for i, s := range steps {
		relation := "⊆"
		if s.Partial {
			relation = "sorted among"
		}
		text := fmt.Sprintf("%*d. %s  %s  %s\n%*s  %s", width, i+1, s.Left, relation, s.Right, width, "", s.Rule)
		if len(s.Uses) > 0 {
			text += "; from " + numbers(s.Uses)
		}
		if len(s.Assumes) > 0 {
			text += "; assuming " + numbers(s.Assumes) + ", which closes a cycle"
		}
		if _, err := io.WriteString(w, text+"\n"); err != nil {
			return err
		}
	}
	return nil
}

func numbers(steps []int) string {
	texts := make([]string, len(steps))
	for i, n := range steps {
		texts[i] = strconv.Itoa(n)
	}
	return strings.Join(texts, ", ")
}
