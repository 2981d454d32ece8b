package regex

import (
	"cmp"
	"container/heap"
	"encoding/binary"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"unicode"
)

// plainest lists the ASCII characters that an example should prefer, best first.
const (
	alphanumeric = "a1bcdefghijklmnopqrstuvwxyz234567890ABCDEFGHIJKLMNOPQRSTUVWXYZ"
	plainest     = alphanumeric + "-._/+:!,;=@#$%()*?[]^`{|}~\\'\"<>&"
)

// A letter stands for a class of the alphabet.
type letter struct {
	char rune
	cost int // how much it spoils an example
	set  Set
}

func newLetter(class Set) (letter, bool) {
	for i, c := range plainest {
		if class.Has(c) {
			return letter{c, 100 + i, class}, true
		}
	}
	for i, c := range " \n\t\r" {
		if class.Has(c) {
			return letter{c, 10_000 * (1 + i), class}, true
		}
	}
	legal := class.minus(xmlChar.Complement())
	for _, s := range legal {
		for c := s.Lo; c <= min(s.Hi, s.Lo+0xFF); c++ {
			if unicode.IsLetter(c) || unicode.IsDigit(c) {
				return letter{c, 100_000 + int(c>>4), class}, true
			}
		}
	}
	if len(legal) == 0 {
		return letter{}, false
	}
	return letter{legal[0].Lo, 200_000, class}, true
}

// An Explorer searches the texts of XML characters that some expressions match.
type Explorer struct {
	b       *Builder
	letters []letter // cheapest first
	spaces  *big.Int // the letters that are white space
	all     *big.Int
	firsts  map[*Expr]*big.Int

	// Budget is about how many more words of memory a search may fill.
	Budget int
}

// NewExplorer returns an explorer for es, their derivatives and their Boolean combinations.
func (b *Builder) NewExplorer(es ...*Expr) *Explorer {
	x := &Explorer{b: b, firsts: map[*Expr]*big.Int{}}
	for _, class := range newAlphabet(es...).classes {
		if l, ok := newLetter(class); ok {
			x.letters = append(x.letters, l)
		}
	}
	slices.SortStableFunc(x.letters, func(a, b letter) int { return cmp.Compare(a.cost, b.cost) })
	x.spaces, x.all = x.lettersIn(Space), x.lettersIn(AnyChar)
	return x
}

func (x *Explorer) lettersIn(s Set) *big.Int {
	bits := new(big.Int)
	for i, l := range x.letters {
		if s.Has(l.char) {
			bits.SetBit(bits, i, 1)
		}
	}
	return bits
}

// first returns a superset of the letters that a text of e can start with.
// It spares a big enumeration a derivative by every letter in every state.
func (x *Explorer) first(e *Expr) *big.Int {
	if bits, ok := x.firsts[e]; ok {
		return bits
	}
	bits := new(big.Int)
	switch e.op {
	case opChar:
		bits = x.lettersIn(e.set)
	case opNot:
		bits = x.all
	case opAnd:
		bits.Set(x.all)
		for _, s := range e.subs {
			bits.And(bits, x.first(s))
		}
	case opReplace, opCollapse:
		inner := e.subs[0]
		if e.op == opCollapse && e.min == afterWord {
			inner = x.b.derive(inner, ' ')
		}
		bits.Or(x.spaces, x.first(inner))
	default:
		for _, s := range e.subs {
			bits.Or(bits, x.first(s))
			if e.op == opCat && !s.nullable {
				break
			}
		}
	}
	x.firsts[e] = bits
	return bits
}

// A track is the derivative of one of the expressions being followed.
type track struct {
	index int
	expr  *Expr
}

// A position is a state of the product automaton, with the cheapest way to it so far.
type position struct {
	guide  *Expr
	tracks []track // those that can still match
	cost   int
	from   *position
	by     rune
	beaten bool // a cheaper way was found
}

func (p *position) text() string {
	var chars []rune
	for ; p.from != nil; p = p.from {
		chars = append(chars, p.by)
	}
	slices.Reverse(chars)
	return string(chars)
}

func (p *position) matching() []int {
	var indexes []int
	for _, t := range p.tracks {
		if t.expr.nullable {
			indexes = append(indexes, t.index)
		}
	}
	return indexes
}

func (p *position) appendKey(key []byte) []byte {
	key = binary.AppendUvarint(key, uint64(p.guide.id))
	for _, t := range p.tracks {
		key = binary.AppendUvarint(binary.AppendUvarint(key, uint64(t.index)), uint64(t.expr.id))
	}
	return key
}

type frontier []*position

func (f frontier) Len() int           { return len(f) }
func (f frontier) Less(i, j int) bool { return f[i].cost < f[j].cost }
func (f frontier) Swap(i, j int)      { f[i], f[j] = f[j], f[i] }
func (f *frontier) Push(p any)        { *f = append(*f, p.(*position)) }
func (f *frontier) Pop() any {
	last := (*f)[len(*f)-1]
	*f = (*f)[:len(*f)-1]
	return last
}

// Explore runs guide and others in step. It calls visit for each state in
// which guide matches, with the indexes of the others that do and the plainest
// text that leads there. The empty text comes first, and then the plainer
// texts, until visit returns false. It returns false if the budget ran out.
func (x *Explorer) Explore(guide *Expr, others []*Expr, visit func(matching []int, text func() string) bool) bool {
	start := &position{guide: guide}
	for i, e := range others {
		start.tracks = append(start.tracks, track{i, e})
	}
	best := map[string]*position{}
	var next position
	var key []byte
	size := x.b.size
	for queue := (frontier{start}); len(queue) > 0; {
		p := heap.Pop(&queue).(*position)
		if p.beaten {
			continue
		}
		x.Budget, size = x.Budget-(x.b.size-size), x.b.size
		if x.Budget < 0 {
			return false
		}
		if p.guide.nullable && !visit(p.matching(), p.text) {
			break
		}
		first := x.first(p.guide)
		for i := range x.letters {
			if first.Bit(i) == 0 || !x.advance(&next, p, i) {
				continue
			}
			key = next.appendKey(key[:0])
			if old := best[string(key)]; old != nil {
				if old.cost <= next.cost {
					continue
				}
				old.beaten = true
			}
			kept := next
			kept.tracks = slices.Clone(next.tracks)
			best[string(key)] = &kept
			x.b.size += wordsPerExpr + 2*len(kept.tracks)
			heap.Push(&queue, &kept)
		}
	}
	return true
}

// advance sets next to the successor of p by a letter, and reports whether the guide can still match.
func (x *Explorer) advance(next, p *position, letter int) bool {
	l := x.letters[letter]
	guide := x.b.derive(p.guide, l.char)
	*next = position{guide: guide, tracks: next.tracks[:0], cost: p.cost + l.cost, from: p, by: l.char}
	if next.guide == x.b.None {
		return false
	}
	for _, t := range p.tracks {
		if x.first(t.expr).Bit(letter) == 0 {
			continue
		}
		if d := x.b.derive(t.expr, l.char); d != x.b.None {
			next.tracks = append(next.tracks, track{t.index, d})
		}
	}
	return true
}

// Walk returns a text of e that starts with up to n random plain characters.
// It fails if those lead nowhere.
func (x *Explorer) Walk(e *Expr, r *rand.Rand, n int) (text string, ok bool) {
	var walked strings.Builder
	for range n {
		choices := x.choices(e)
		if len(choices) == 0 {
			break
		}
		c := choices[r.IntN(len(choices))]
		walked.WriteRune(c)
		e = x.b.derive(e, c)
	}
	x.Explore(e, nil, func(_ []int, rest func() string) bool {
		text, ok = walked.String()+rest(), true
		return false
	})
	return text, ok
}

// choices returns the letters and digits that may come next, or else the plainest other character.
func (x *Explorer) choices(e *Expr) (chars []rune) {
	for i, l := range x.letters {
		if x.first(e).Bit(i) == 0 || x.b.derive(e, l.char) == x.b.None {
			continue
		}
		for _, c := range alphanumeric {
			if l.set.Has(c) {
				chars = append(chars, c)
			}
		}
		if len(chars) == 0 && !Space.Has(l.char) {
			return []rune{l.char}
		}
	}
	return chars
}
