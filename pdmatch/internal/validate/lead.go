package validate

import (
	"context"
	"math"
	"runtime"
	"slices"
	"sync"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/pdmatch/internal/dfa"
)

// A large document is read by one validator, the lead, with scouts ahead of it on other goroutines.
//
// A scout takes a piece of the text, guesses where an element starts in it and in what state, and validates siblings
// from there. For each one that is faultless it leaves a voucher: from this state and with these prefixes, the bytes
// from here to there are an element that takes this edge. That is true whether or not the guess was. If the lead comes
// to that very offset in that very state, it takes the edge and skips the bytes. All else it reads itself.
//
// Scouts report nothing and build nothing: they run on a view of the lead's automaton, and turn back at a fault or a
// missing edge. So the lead builds and reports the same things in the same order, however many scouts there are.

const (
	defaultPieceSize = 256 << 10
	// maxScouts is as many as the lead can keep up with. It still reads every byte, to count the lines.
	maxScouts      = 12
	piecesPerScout = 4
	// longestRest bounds, in pieces, how long the lead goes alone after guesses that did not pay.
	longestRest = 64
	// maxScope bounds the prefixes around the siblings that scouts read, since each guess copies and compares them.
	maxScope = 256
)

// A lead is what a validator needs to send scouts.
type lead struct {
	ctx    context.Context // of the current document
	scouts []*scout
	work   chan *piece // nil until the scouts are started
	cancel func()
	busy   sync.WaitGroup // counts the pieces that scouts have yet to finish

	guess      *guess
	studyUntil int      // the offset at which the guess is complete; 0 unless it is being made
	ahead      []*piece // in order
	spare      []*piece
	poor       int // how many pieces in a row have saved little
	rest       int // how many pieces to go alone when that happens next
}

// A guess says which elements scouts look for. It does not change once they have it.
type guess struct {
	depth  int
	scope  []xmlname.Declaration
	states map[string]*dfa.State // by the name as it is written, the state in which such an element came
}

func (v *Validator) beginLead(ctx context.Context) {
	l := &v.lead
	l.ctx, l.guess, l.studyUntil, l.poor, l.rest, v.due = ctx, nil, 0, 0, 1, math.MaxInt
	if v.Jobs > 1 && !v.NoteGaps && v.OnElement == nil && v.scanner.Pieces().CanLead() {
		v.due = v.PieceSize
	}
}

// end stops the scouts.
func (l *lead) end() {
	if l.work != nil {
		l.cancel()
		close(l.work)
		l.busy.Wait()
	}
	l.ctx, l.work, l.ahead = nil, nil, nil
}

// goAhead is called after an element, once the offset that is due has been reached. It sets the next.
func (v *Validator) goAhead(ended *frame) {
	l, at := &v.lead, v.scanner.Pieces().End()
	v.scanner.Pieces().Settle()
	if len(l.ahead) == 0 {
		if l.studyUntil == 0 {
			l.guess, l.studyUntil = nil, at+v.PieceSize/2
		}
		v.study(ended)
		if at < l.studyUntil {
			return
		}
		l.studyUntil, l.poor = 0, 0
		v.sendScouts()
	}
	for len(l.ahead) > 0 {
		if !v.passPiece(l.ahead[0]) {
			return
		}
		v.retirePiece()
		v.sendScouts()
	}
	v.due = v.scanner.Pieces().End() + l.rest*v.PieceSize
	l.rest = min(2*l.rest, longestRest)
}

// study improves the guess by an element that has ended. The best is the outermost of which a piece holds several.
func (v *Validator) study(ended *frame) {
	l, s, from := &v.lead, v.scanner, ended.edge.From
	if v.watched || from == nil || from.InSet() || s.Depth() == 0 || s.Pieces().ClosedSize() > v.PieceSize/4 {
		return
	}
	if !s.Pieces().CanLead() || s.Pieces().Declared() > maxScope {
		return
	}
	if l.guess == nil || s.Depth() < l.guess.depth {
		l.guess = &guess{s.Depth(), s.Pieces().Declarations(), map[string]*dfa.State{}}
	}
	if s.Depth() == l.guess.depth {
		l.guess.states[ended.symbol.Raw] = from
	}
}

// sendScouts reads pieces ahead and hands them out. It waits until there is room for several,
// so that scouts work side by side even if the lead must wait for them to change the automaton.
func (v *Validator) sendScouts() {
	l, most := &v.lead, min(v.Jobs, maxScouts)*piecesPerScout
	if l.guess == nil || l.poor > 2 || len(l.ahead) > most/2 {
		return
	}
	for len(l.ahead) < most {
		p := l.sparePiece(v.PieceSize)
		p.text, p.start = v.scanner.Pieces().ReadAhead(p.text[:v.PieceSize])
		if len(p.text) == 0 {
			return
		}
		if l.work == nil {
			v.startScouts()
		}
		p.guess, p.automaton, p.done = l.guess, v.Automaton.View(turnBack), make(chan struct{})
		l.ahead = append(l.ahead, p)
		l.busy.Add(1)
		l.work <- p
	}
}

func (l *lead) sparePiece(size int) *piece {
	last := len(l.spare) - 1
	if last < 0 || cap(l.spare[last].text) < size {
		return &piece{text: make([]byte, size)}
	}
	p := l.spare[last]
	l.spare = l.spare[:last]
	*p = piece{text: p.text, vouchers: p.vouchers[:0], routes: p.routes[:0], mentions: p.mentions[:0]}
	return p
}

func (v *Validator) startScouts() {
	l, n, work := &v.lead, min(v.Jobs, maxScouts), make(chan *piece, maxScouts*piecesPerScout)
	ctx, cancel := context.WithCancel(l.ctx)
	l.work, l.cancel = work, cancel
	for len(l.scouts) < n {
		l.scouts = append(l.scouts, newScout(v.schema))
	}
	for _, s := range l.scouts[:n] {
		s.MaxSteps, s.file = v.MaxSteps, v.fileName()
		s.restart = s.scanner.Pieces().Follow(v.scanner.Pieces())
		go func() {
			for p := range work {
				s.explore(ctx, p)
				close(p.done)
				l.busy.Done()
				runtime.Gosched() // the lead may be waiting for this core
			}
		}()
	}
}

func (v *Validator) retirePiece() {
	l, p := &v.lead, v.lead.ahead[0]
	if p.skipped < len(p.text)/4 {
		l.poor++
	} else {
		l.poor, l.rest = 0, 1
	}
	l.ahead, l.spare = l.ahead[1:], append(l.spare, p)
}

// passPiece skips what it can of a piece, and reports whether the lead is past it. If not, it sets the offset due.
func (v *Validator) passPiece(p *piece) bool {
	text := v.scanner.Pieces()
	if text.End() < p.start {
		v.due = p.start
		return false
	}
	<-p.done
	for ; p.next < len(p.vouchers); p.next++ {
		start := p.start + int(p.vouchers[p.next].start)
		if start > text.End() {
			v.due = start
			return false
		}
		if start == text.End() && v.trusts(p) {
			v.skipSiblings(p)
		}
	}
	v.due = p.start + len(p.text)
	return text.End() >= v.due
}

// trusts reports whether the lead stands where a piece's vouchers hold, and has nothing to watch or to poll.
func (v *Validator) trusts(p *piece) bool {
	s := v.scanner
	return !v.watched && v.untilPoll > 0 && !v.state.InSet() && p.automaton.Work.Flushes == v.Automaton.Work.Flushes &&
		0 < s.Depth() && s.Depth() <= p.guess.depth && s.Pieces().Declared() == len(p.guess.scope) &&
		slices.Equal(s.Pieces().Declarations(), p.guess.scope)
}

// skipSiblings redeems vouchers from the next on, while each begins where the last ended.
// It leaves p.next at the last one that it has dealt with.
func (v *Validator) skipSiblings(p *piece) {
	first := p.next
	start := p.vouchers[first].start
	end := start
	for i := first; i < len(p.vouchers) && p.vouchers[i].start == end && v.redeem(p, &p.vouchers[i]); i++ {
		p.next, end = i, p.vouchers[i].end
	}
	if end > start {
		p.skipped += int(end - start)
		v.scanner.Pieces().SkipTo(p.start + int(end))
	}
}

// redeem does to the lead what reading an element would have, if the voucher for it holds.
func (v *Validator) redeem(p *piece, c *voucher) bool {
	text, r := v.scanner.Pieces(), &p.routes[c.route]
	if r.from != v.state || v.untilPoll <= 0 || v.state.InSet() || c.expanded > 0 && !text.Affords(int64(c.expanded)) {
		return false
	}
	if r.own == nil {
		r.own = text.Known(r.symbol)
	}
	if r.own == nil || v.names.known(r.own) == nil || c.mentions > 0 && !v.adoptIDs(p, c) {
		return false
	}
	text.Spend(int64(c.expanded))
	v.Elements += int(c.elements)
	v.Scouted += int(c.elements)
	v.names.count(v.names.known(r.own), len(v.frames))
	v.state = r.edge.Next
	if v.state == nil {
		v.state = v.Automaton.Leave(r.edge, r.last, &v.top().register)
	}
	return true
}

func (v *Validator) adoptIDs(p *piece, c *voucher) bool {
	return v.ids.Adopt(p.mentions[c.firstMention:][:c.mentions], func(offset int) diag.Position {
		v.scanner.Pieces().SkipTo(p.start + offset)
		return v.scanner.Position()
	})
}
