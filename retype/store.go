package retype

import (
	"hash/maphash"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/retype/datatype"
)

// A Store builds terms, and keeps one copy of each. It is safe for concurrent use.
//
// Terms may be combined only with those of the same store or of its forks.
// [Store.Import] brings over any other.
type Store struct {
	family *family

	mu    sync.Mutex
	table map[uint64]*Term
	size  int
	plain memo.Map[plainElement, *Term]

	linearForms memo.Shared[*Term, []Monomial]
	textForms   memo.Shared[*Term, textForms]
	children    memo.Shared[*Term, *Term]
	joined      memo.Shared[*Term, *Term]
}

// A family is what a store shares with its forks.
type family struct {
	lastID atomic.Int32
	seed   maphash.Seed

	anyAttributes, anyChildren, anyElement, anyValue *Term
}

// NewStore returns an empty store.
func NewStore() *Store {
	f := &family{seed: maphash.MakeSeed()}
	f.lastID.Store(Empty.id)
	s := &Store{family: f}
	f.anyElement = s.Define(&Element{Names: AnyName()}, func() *Content { return &Content{Type: f.anyValue} })
	f.anyAttributes = s.Star(s.Attribute(AnyName(), datatype.String()))
	f.anyChildren = s.Star(s.Choice(s.Text(datatype.String()), f.anyElement))
	f.anyValue = s.Seq(f.anyAttributes, f.anyChildren)
	return s
}

// Fork returns a store whose terms can be combined with those of s, but which
// shares no table with it. Dropping the fork frees what it built, so a cache of
// derivatives stays bounded. A term built in both may exist twice.
func (s *Store) Fork() *Store { return &Store{family: s.family} }

// Len returns the number of terms that s holds.
func (s *Store) Len() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.size
}

// Any returns the type of every value.
func (s *Store) Any() *Term { return s.family.anyValue }

// AnyAttributes returns the type of every set of attributes.
func (s *Store) AnyAttributes() *Term { return s.family.anyAttributes }

// AnyChildren returns the type of every sequence of items.
func (s *Store) AnyChildren() *Term { return s.family.anyChildren }

// AnyElement returns the type of every element.
func (s *Store) AnyElement() *Term { return s.family.anyElement }

// intern returns the stored term equal to t, adding a copy if there is none.
func (s *Store) intern(t Term, parts ...*Term) *Term {
	h := s.hash(&t, parts)
	s.mu.Lock()
	defer s.mu.Unlock()
	for old := s.table[h]; old != nil; old = old.next {
		if old.op == t.op && old.min == t.min && old.max == t.max && slices.Equal(old.parts, parts) &&
			old.names.Equal(t.names) && sameText(old.text, t.text) {
			return old
		}
	}
	if s.table == nil {
		s.table = map[uint64]*Term{}
	}
	for _, p := range parts {
		t.below = min(t.below+p.below+1, 1<<30-1)
	}
	added := s.number(t)
	added.parts, added.next = slices.Clone(parts), s.table[h]
	s.table[h] = added
	s.size++
	return added
}

func (s *Store) number(t Term) *Term {
	t.id, t.family = s.family.lastID.Add(1), s.family
	return &t
}

func (s *Store) hash(t *Term, parts []*Term) uint64 {
	const odd = 0x9e3779b97f4a7c15
	h := ((uint64(t.op)*odd+uint64(t.min))*odd + uint64(t.max)) * odd
	for _, p := range parts {
		h = (h ^ h>>29 + uint64(p.id)) * odd
	}
	if t.text != nil {
		h ^= maphash.String(s.family.seed, t.text.Key())
		h = h*odd + maphash.String(s.family.seed, t.names.Key())
	}
	return h
}

// sameText keeps types with different names apart, so that messages name the right one.
func sameText(a, b *datatype.Type) bool {
	return a == b || a != nil && b != nil && a.Key() == b.Key() && a.Name() == b.Name()
}
