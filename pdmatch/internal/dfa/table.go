package dfa

// A table holds the edges of a state by letter. A letter's low bits are its slot, and the table
// doubles until no two share one. So a look-up never probes, and a state with few edges stays
// small however many names the document has.
type table[E any] []slot[E]

type slot[E any] struct {
	letter Letter
	edge   *E
}

func (t table[E]) get(l Letter) *E {
	if i := uint(l) & uint(len(t)-1); i < uint(len(t)) && t[i].letter == l {
		return t[i].edge
	}
	return nil
}

// put adds an edge for a new letter, and returns by how many bytes the table has grown.
func (t *table[E]) put(l Letter, edge *E) int {
	before := len(*t)
	for len(*t) == 0 || t.slot(l).edge != nil {
		old := *t
		*t = make(table[E], max(2*len(old), 1))
		for _, s := range old {
			if s.edge != nil {
				*t.slot(s.letter) = s
			}
		}
	}
	*t.slot(l) = slot[E]{l, edge}
	return (len(*t) - before) * 2 * pointerSize
}

func (t table[E]) slot(l Letter) *slot[E] { return &t[int(l)&(len(t)-1)] }
