package xpregex

import (
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/xre/xre/internal/xpath/xdm"
)

// Backtracking may take exponential time, and a frame of the stack for each character.
const (
	baseSteps    = 2_000_000
	stepsPerByte = 100
	maxDepth     = 200_000
)

type backtracker struct {
	*Regex
	text         string
	spans        []int // two offsets for the match, and two for each group
	steps, depth int
}

func (n *node) prepare() {
	if n.op == opChar {
		n.char = regexp.MustCompile(n.re2)
	}
	for _, part := range n.parts {
		part.prepare()
	}
}

func (re *Regex) backtracker(text string) *backtracker {
	return &backtracker{Regex: re, text: text, steps: baseSteps + stepsPerByte*len(text)}
}

// find returns the first match from an offset on, or nil.
func (b *backtracker) find(from int) []int {
	b.spans = slices.Repeat([]int{-1}, 2+2*b.groups)
	accept := func(end int) bool {
		b.spans[1] = end
		return true
	}
	for at := from; at <= len(b.text); at++ {
		b.spans[0] = at
		if (at == len(b.text) || utf8.RuneStart(b.text[at])) && b.match(b.root, at, accept) {
			return b.spans
		}
	}
	return nil
}

// match reports whether n matches at an offset in some way after which the rest matches too.
func (b *backtracker) match(n *node, at int, rest func(int) bool) bool {
	b.steps--
	b.depth++
	if b.steps < 0 || b.depth > maxDepth {
		panic(xdm.Errorf(xdm.Limit, "the regular expression backtracks too much"))
	}
	defer func() { b.depth-- }()
	switch n.op {
	case opChar:
		_, size := utf8.DecodeRuneInString(b.text[at:])
		return n.char.MatchString(b.text[at:at+size]) && rest(at+size)
	case opStart:
		return (at == 0 || b.multiLine && b.text[at-1] == '\n' && at < len(b.text)) && rest(at)
	case opEnd:
		return (at == len(b.text) || b.multiLine && b.text[at] == '\n') && rest(at)
	case opSeq:
		return b.sequence(n.parts, at, rest)
	case opChoice:
		return slices.ContainsFunc(n.parts, func(branch *node) bool { return b.match(branch, at, rest) })
	case opGroup:
		return b.match(n.parts[0], at, func(end int) bool { return b.capture(n.group, at, end, rest) })
	case opRepeat:
		return b.repeat(n, 0, at, rest)
	}
	captured := b.text[max(b.spans[2*n.group], 0):max(b.spans[2*n.group+1], 0)]
	next := b.text[at:min(at+len(captured), len(b.text))]
	return (next == captured || b.ignoreCase && strings.EqualFold(next, captured)) && rest(at+len(next))
}

func (b *backtracker) sequence(parts []*node, at int, rest func(int) bool) bool {
	if len(parts) == 0 {
		return rest(at)
	}
	return b.match(parts[0], at, func(end int) bool { return b.sequence(parts[1:], end, rest) })
}

func (b *backtracker) capture(group, start, end int, rest func(int) bool) bool {
	span := (*[2]int)(b.spans[2*group:])
	before := *span
	*span = [2]int{start, end}
	if rest(end) {
		return true
	}
	*span = before
	return false
}

// repeat goes on after some rounds. Beyond the minimum, a round must read something.
func (b *backtracker) repeat(n *node, rounds, at int, rest func(int) bool) bool {
	enough := rounds >= n.min
	again := func(end int) bool { return (end > at || !enough) && b.repeat(n, rounds+1, end, rest) }
	return enough && n.lazy && rest(at) ||
		rounds != n.max && b.match(n.parts[0], at, again) ||
		enough && !n.lazy && rest(at)
}
