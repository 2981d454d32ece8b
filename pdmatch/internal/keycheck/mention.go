package keycheck

import (
	"github.com/xre/xre/diag"
	"github.com/xre/xre/retype/datatype"
)

// A Mention is an ID or a reference in a piece of a document that was read apart from the rest.
type Mention struct {
	digest  digest
	offset  int
	defines bool
}

// AppendMentions appends the IDs and references in a value, which its type accepts and which stands at an offset.
func AppendMentions(all []Mention, t *datatype.Type, value []byte, ctx datatype.Context, offset int) []Mention {
	t.EachRole(value, ctx, func(role datatype.Role, token []byte) {
		if role&(datatype.RoleID|datatype.RoleIDRef) != 0 {
			all = append(all, Mention{digestOf(token), offset, role&datatype.RoleID != 0})
		}
	})
	return all
}

// Adopt takes in the mentions of one element as Add would have, and reports whether it did. It does nothing if an ID is
// in use, or if a reference would begin to wait, since either needs a [Site]. It asks for positions in order.
func (c *IDs) Adopt(mentions []Mention, position func(offset int) diag.Position) bool {
	if taken := c.tryDefining(mentions); taken < len(mentions) || !c.resolves(mentions) {
		for _, m := range mentions[:taken] {
			if m.defines {
				c.defined.remove(m.digest)
			}
		}
		return false
	}
	for _, m := range mentions {
		if m.defines {
			e, _ := c.defined.search(m.digest)
			e.at = c.files.spot(position(m.offset))
			delete(c.refs.waiting, m.digest)
		}
	}
	return true
}

// tryDefining adds IDs up to the first that is in use, and returns how many mentions come before that.
func (c *IDs) tryDefining(mentions []Mention) int {
	for i, m := range mentions {
		if !m.defines {
			continue
		}
		if _, isNew := c.defined.add(m.digest); !isNew {
			return i
		}
	}
	return len(mentions)
}

func (c *IDs) resolves(mentions []Mention) bool {
	for _, m := range mentions {
		if !m.defines && !c.defined.has(m.digest) && !c.refs.has(m.digest) {
			return false
		}
	}
	return true
}
