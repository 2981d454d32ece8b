package xpath

import (
	"math"
	"sync/atomic"

	"github.com/xre/xre/internal/xpath/xdm"
	"github.com/xre/xre/internal/xpath/xpsyntax"
)

// A code is a compiled expression. Besides eval, it may have quicker ways to some questions about its value.
type code struct {
	eval  func(*Run) xdm.Seq
	test  func(*Run) bool    // its effective boolean value
	text  func(*Run) string  // its value, which is then always one xs:string
	below func(*Run) xdm.Seq // the value of .//it

	yields   yield
	uses     dependencies
	freeSlot int // the lowest of the local variables that it uses and does not bind, or noSlot
	height   int
	isCheap  bool // so not worth caching
}

// A yield is what is known of the items in a value.
type yield uint8

const (
	anything yield = iota
	noNumbers
	orderedNodes // in document order, each once
)

// dependencies are what a value depends on, local variables aside.
type dependencies uint8

const (
	onItem     dependencies = 1 << iota // the context item
	onPosition                          // its position, or the context size
	onCurrent                           // current()
	onRoot                              // only the root of the context node
	onRun                               // global variables, files or the clock
)

const noSlot = math.MaxInt

// isInvariant reports whether c has the same value wherever in a tree it is evaluated.
func (c code) isInvariant() bool {
	return c.uses&(onItem|onPosition|onCurrent) == 0 && c.freeSlot == noSlot
}

// A cacheKey names the value of a code for one tree, or for all if root is nil.
type cacheKey struct {
	code *atomic.Pointer[xdm.Seq]
	root *xdm.Node
}

// cached returns c, made to keep its value if that is invariant: for each tree, or for good if it is a constant.
func (c code) cached() code {
	if c.isCheap || !c.isInvariant() {
		return c
	}
	compute, uses, constant := c.eval, c.uses, new(atomic.Pointer[xdm.Seq])
	c.test, c.text, c.isCheap = nil, nil, true
	c.eval = func(r *Run) xdm.Seq {
		if value := constant.Load(); value != nil {
			return *value
		}
		key := cacheKey{code: constant}
		if n, isNode := r.item.(*xdm.Node); isNode && uses&onRoot != 0 {
			key.root = n.Root()
		}
		if value, known := r.cache[key]; known {
			return value
		}
		value := compute(r)
		if uses == 0 {
			constant.Store(new(value))
		} else {
			r.cache[key] = value
		}
		return value
	}
	return c
}

// truth returns the function for the effective boolean value of c, which is the code of e.
func (c code) truth(e *xpsyntax.Expr) func(*Run) bool {
	if c.test != nil {
		return c.test
	}
	eval := c.eval
	return func(r *Run) bool {
		value := eval(r)
		r.at = e
		return xdm.Truth(value)
	}
}

var trueSeq, falseSeq = xdm.Seq{xdm.Bool(true)}, xdm.Seq{xdm.Bool(false)}

func boolean(test func(*Run) bool) code {
	return code{test: test, yields: noNumbers, eval: func(r *Run) xdm.Seq {
		if test(r) {
			return trueSeq
		}
		return falseSeq
	}}
}

func text(f func(*Run) string) code {
	return code{
		text: f, yields: noNumbers,
		test: func(r *Run) bool { return f(r) != "" },
		eval: func(r *Run) xdm.Seq { return xdm.Seq{xdm.String(f(r))} },
	}
}

func sequence(f func(*Run) xdm.Seq) code { return code{eval: f} }

func nodes(f func(*Run) xdm.Seq) code { return code{eval: f, yields: orderedNodes} }

// optional is the code for a function that returns an item or nil.
func optional(f func(*Run) xdm.Item) code {
	return code{eval: func(r *Run) xdm.Seq { return seqOf(f(r)) }}
}

func seqOf(item xdm.Item) xdm.Seq {
	switch x := item.(type) {
	case nil:
		return nil
	case *xdm.Node:
		return x.Seq()
	}
	return xdm.Seq{item}
}

func (c code) using(d dependencies) code {
	c.uses |= d
	return c
}

func (c code) cheap() code {
	c.isCheap = true
	return c
}
