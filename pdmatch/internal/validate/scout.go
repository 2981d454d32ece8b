package validate

import (
	"bytes"
	"context"
	"math"

	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/pdmatch/internal/dfa"
	"github.com/xre/xre/pdmatch/internal/keycheck"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/xmlbridge"
)

// A piece is a stretch of a document, and what a scout has found in it. Its scout has it until done is closed.
type piece struct {
	text      []byte
	start     int // the offset of text in the document
	guess     *guess
	automaton *dfa.Automaton // a view
	done      chan struct{}

	vouchers []voucher // in order
	routes   []route
	mentions []keycheck.Mention

	next    int // the first voucher that the lead has not dealt with
	skipped int // bytes
}

// A voucher stands for a faultless element, with all that lies between it and the sibling before.
type voucher struct {
	start, end             int32 // in the piece
	route                  int32
	elements, expanded     int32 // how many it holds, and how many bytes the DTD adds
	firstMention, mentions int32
}

// A route is how the parent's automaton gets past an element.
type route struct {
	from, last *dfa.State // the parent's before it, and its own at its end
	edge       *dfa.ElementEdge
	symbol     *xmlbridge.Symbol // the scout's
	own        *xmlbridge.Symbol // the lead's, once it has looked that up
}

// A scout is a validator that reads pieces for a lead.
type scout struct {
	*Validator
	restart func(text []byte, depth int, scope []xmlname.Declaration)

	piece *piece
	base  int // where in the piece the scanner's text starts
	// How things stood after the last sibling.
	from               *dfa.State
	end, elements      int
	mentions, expanded int
}

const (
	// scoutFrames is how many frames a scout has between siblings: those of a document and of a parent.
	scoutFrames = 2
	// maxAttempts bounds how often a scout starts anew in one piece.
	maxAttempts = 64
	// recentRoutes is how far back a scout looks for a route that it has noted before.
	recentRoutes = 8
)

func newScout(schema *retype.Schema) *scout {
	scanner := xmlbridge.NewScanner(xmlbridge.Options{})
	s := &scout{Validator: &Validator{schema: schema, scanner: scanner, scope: scope{scanner}, due: math.MinInt}}
	s.scout = s
	return s
}

// turnedBack is what a scout panics with where it cannot go on. No such panic leaves attempt.
type turnedBack struct{}

func turnBack() { panic(turnedBack{}) }

func (v *Validator) turnBackIfScout() {
	if v.scout != nil {
		turnBack()
	}
}

// explore leaves vouchers in a piece. It starts anew wherever the parent ends or something stops it.
func (s *scout) explore(ctx context.Context, p *piece) {
	if s.Automaton != nil && s.Automaton.Work.Flushes != p.automaton.Work.Flushes {
		s.names.forgetLetters()
	}
	s.piece, s.Automaton = p, p.automaton
	for at, attempts := 0, 0; attempts < maxAttempts && ctx.Err() == nil; attempts++ {
		tag, state := p.guess.find(p.text, at)
		if state == nil {
			return
		}
		s.base = at + bytes.LastIndexByte(p.text[at:tag], '>') + 1
		if s.base == at {
			s.base = tag // no sibling is known to end before it
		}
		s.attempt(ctx, state)
		at = max(tag+1, s.base+s.scanner.Pieces().End()-1)
	}
}

// find returns the first place from an index on that looks like the start tag of a guessed element, and its state.
func (g *guess) find(text []byte, at int) (tag int, _ *dfa.State) {
	for {
		i := bytes.IndexByte(text[at:], '<')
		if i < 0 {
			return 0, nil
		}
		at += i + 1
		size := bytes.IndexAny(text[at:], "<>/ \t\r\n")
		if state := g.states[string(text[at:at+max(size, 0)])]; state != nil {
			return at - 1, state
		}
	}
}

// attempt reads siblings from s.base on, for as long as it can.
func (s *scout) attempt(ctx context.Context, state *dfa.State) {
	defer func() {
		if reason := recover(); reason != nil && reason != (turnedBack{}) {
			panic(reason)
		}
	}()
	p := s.piece
	s.restart(p.text[s.base:], p.guess.depth, p.guess.scope)
	s.frames = append(s.frames[:0], frame{}, frame{edge: &dfa.ElementEdge{}, symbol: &xmlbridge.Symbol{}})
	s.names.closeAll()
	s.state, s.run, s.keys = state, run{text: s.run.text[:0]}, keycheck.NewKeys(document{s.Validator}, &s.keyLists)
	s.beginRules(ctx)
	s.watch()
	s.beginSibling(0)
	for more := true; more && ctx.Err() == nil; {
		s.untilPoll = pollEvery
		more = s.readSome()
	}
}

func (s *scout) beginSibling(offset int) {
	s.from, s.end, s.elements, s.mentions = s.state, offset, s.Elements, len(s.piece.mentions)
	s.expanded = int(s.scanner.Pieces().Expanded())
}

// vouch leaves a voucher for the sibling that has just ended.
func (s *scout) vouch(f *frame, last *dfa.State) {
	p, text := s.piece, s.scanner.Pieces()
	if text.End() < 0 || len(s.scanner.Violations()) > 0 || text.Expanded() > math.MaxInt32 {
		turnBack()
	}
	p.vouchers = append(p.vouchers, voucher{
		start: int32(s.base + s.end), end: int32(s.base + text.End()),
		route:    p.routeOf(route{from: s.from, last: last, edge: f.edge, symbol: f.symbol}),
		elements: int32(s.Elements - s.elements), expanded: int32(int(text.Expanded()) - s.expanded),
		firstMention: int32(s.mentions), mentions: int32(len(p.mentions) - s.mentions),
	})
	s.beginSibling(text.End())
}

func (p *piece) routeOf(r route) int32 {
	for i := len(p.routes) - 1; i >= max(len(p.routes)-recentRoutes, 0); i-- {
		if p.routes[i] == r {
			return int32(i)
		}
	}
	p.routes = append(p.routes, r)
	return int32(len(p.routes) - 1)
}

// mention keeps the IDs and references in a value for the lead.
func (s *scout) mention(t *datatype.Type, value []byte, ctx datatype.Context, a *xmlbridge.Attr) {
	offset := s.scanner.Pieces().Start(a)
	if offset < 0 {
		turnBack()
	}
	s.piece.mentions = keycheck.AppendMentions(s.piece.mentions, t, value, ctx, s.base+offset)
}
