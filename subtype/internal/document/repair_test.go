package document_test

import (
	"cmp"
	"fmt"
	"strings"
	"testing"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/casetest"
	"github.com/xre/xre/subtype/internal/document"
	"github.com/xre/xre/subtype/internal/search"
)

// Callers try one way of repair after another, and so would hide a fault in any one.
func TestRepair(t *testing.T) {
	casetest.Run(t, "testdata/repair.txtar", func(t *testing.T, left, right *retype.Schema) string {
		f := casetest.Finder(t, left)
		v := cmp.Or(f.Pool.Example(search.Between(left.Start, right.Start)), f.Minimal(left.Start))
		repaired := func(m document.Repairer) string {
			top := document.Build(v)
			m.Repair(top)
			return outline(top.Children[0])
		}
		return fmt.Sprintf("given:    %s\nrepaired: %s\nkeeping:  %s", outline(document.Build(v).Children[0]),
			repaired(document.Repairer{Finder: f}), repaired(document.Repairer{Finder: f, KeepReferences: true}))
	})
}

// Here the root is what a witness is about, and so are the values of the attributes called p.
func TestRepairSparesThePointOfAWitness(t *testing.T) {
	casetest.Run(t, "testdata/spared.txtar", func(t *testing.T, s, _ *retype.Schema) string {
		f := casetest.Finder(t, s)
		repaired := func(spares bool) string {
			top := document.Build(f.Minimal(s.Start))
			top.Children[0].Marked = true
			for _, n := range top.All() {
				n.Pinned = n.Name.Local == "p"
			}
			document.Repairer{Finder: f, SpareMarked: spares}.Repair(top)
			return outline(top.Children[0])
		}
		return fmt.Sprintf("repaired: %s\nsparing:  %s", repaired(false), repaired(true))
	})
}

func outline(n *document.Node) string {
	switch n.Kind {
	case document.Element:
		return n.Name.Local + "[" + strings.Join(lists.Map(append(n.Attrs, n.Children...), outline), " ") + "]"
	case document.Attribute:
		return fmt.Sprintf("@%s=%q", n.Name.Local, n.Example.Text)
	}
	return fmt.Sprintf("%q", n.Example.Text)
}
