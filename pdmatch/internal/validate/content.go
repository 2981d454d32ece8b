package validate

import (
	"github.com/xre/xre/pdmatch/internal/dfa"
	"github.com/xre/xre/xmlbridge"
)

func (v *Validator) startTag() {
	if v.run.open {
		v.endRun()
	}
	v.Elements++
	symbol := v.scanner.Name()
	name := v.names.known(symbol)
	if name == nil {
		name = v.names.learn(symbol, v.Automaton.ElementLetter(v.nameOf(symbol)))
	}
	ordinal := v.names.count(name, len(v.frames))
	edge := v.state.Element(name.letter)
	if edge == nil || edge.Guarded && !edge.Admits(&v.top().register) {
		edge = v.newEdge(symbol, ordinal)
	}
	// Filled in place: copying a literal would stall on the stores that built it.
	v.frames = append(v.frames, frame{})
	f := v.top()
	f.edge, f.symbol, f.ordinal, f.counts = edge, symbol, ordinal, len(v.names.hidden)
	if edge.Scope != nil || v.watched {
		v.watchStart(edge)
	}
	v.state = v.attributes(edge)
	if v.state.Annotated || v.watched {
		v.watchAttributesEnd()
	}
}

func (v *Validator) newEdge(symbol *xmlbridge.Symbol, ordinal int) *dfa.ElementEdge {
	if v.state.TooLarge {
		v.state = v.Automaton.Close(v.undecided(v.state))
	}
	if edge := v.Automaton.Admitted(v.state, v.nameOf(symbol), v.top().register); edge != nil {
		return edge
	}
	return v.detour(child{v.nameOf(symbol), symbol, ordinal})
}

func (v *Validator) endTag() {
	if v.run.open {
		v.endRun()
	}
	last, f := v.state, v.top()
	if !last.Accepts {
		v.incomplete()
	}
	if last.Annotated || v.watched {
		v.watchEnd()
	}
	v.names.close(f.counts)
	v.frames = v.frames[:len(v.frames)-1]
	v.state = f.edge.Next
	if v.state == nil {
		if f.trouble != nil {
			last = nil
		}
		v.state = v.Automaton.Leave(f.edge, last, &v.top().register)
	}
	if v.scanner.Pieces().End() >= v.due {
		v.noteEnd(f, last)
	}
}

// noteEnd is told of an element that has ended in a state.
func (v *Validator) noteEnd(f *frame, last *dfa.State) {
	if v.scout == nil {
		v.goAhead(f)
	} else if len(v.frames) == scoutFrames {
		v.scout.vouch(f, last)
	}
}
