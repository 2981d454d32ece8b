package engine

import (
	"runtime"
	"weak"

	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/xmlbridge"
)

// A worker is what one goroutine needs to check documents. It is kept between
// documents, so that its buffers and automata are built once.
type worker struct {
	scanner    *xmlbridge.Scanner
	validators map[*retype.Schema]*pdmatch.Validator
	passing    map[weak.Pointer[retype.Schema]]bool // used once, and with no validator kept
	maxErrors  int
	maxSteps   int
	jobs       int   // its share of the cores
	stats      Stats // since it was last handed back
}

// Every document may name a schema of its own, so a worker keeps the
// automata of its first few schemas, and then only of those that come again.
const (
	firstValidators = 4
	keptValidators  = 16
	passingSchemas  = 1024
)

func (w *worker) validator(schema *retype.Schema) *pdmatch.Validator {
	if v := w.validators[schema]; v != nil {
		return v
	}
	v := pdmatch.NewValidator(schema)
	v.MaxErrors, v.MaxSteps = w.maxErrors, w.maxSteps
	if len(w.validators) >= firstValidators && !w.comesAgain(schema) {
		return v
	}
	if len(w.validators) >= keptValidators {
		clear(w.validators)
	}
	w.validators[schema] = v
	return v
}

func (w *worker) comesAgain(schema *retype.Schema) bool {
	if w.passing == nil || len(w.passing) >= passingSchemas {
		w.passing = map[weak.Pointer[retype.Schema]]bool{}
	}
	key := weak.Make(schema)
	seen := w.passing[key]
	w.passing[key] = true
	return seen
}

// Stats count the work of validation.
type Stats pdmatch.Stats

func (s *Stats) add(sign int, t pdmatch.Stats) {
	s.Elements += sign * t.Elements
	s.States += sign * t.States
	s.Transitions += sign * t.Transitions
	s.Flushes += sign * t.Flushes
}

// Stats returns the work done so far.
func (e *Engine) Stats() Stats {
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.stats
}

func (e *Engine) borrow() *worker {
	e.mu.Lock()
	defer e.mu.Unlock()
	if len(e.idle) == 0 {
		validators := map[*retype.Schema]*pdmatch.Validator{}
		scanner := xmlbridge.NewScanner(e.Reading)
		w := &worker{scanner: scanner, validators: validators, maxErrors: e.MaxErrors, maxSteps: e.MaxSteps}
		e.idle = append(e.idle, w)
	}
	w := e.idle[len(e.idle)-1]
	e.idle = e.idle[:len(e.idle)-1]
	e.busy++
	w.jobs = runtime.GOMAXPROCS(0) / e.busy
	return w
}

func (e *Engine) handBack(w *worker) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.stats.add(1, pdmatch.Stats(w.stats))
	w.stats = Stats{}
	e.busy--
	e.idle = append(e.idle, w)
}
