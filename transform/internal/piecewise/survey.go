package piecewise

import (
	"context"
	"io"
	"iter"
	"maps"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/xmlbridge"
)

// An Input is a document, and how to read it.
type Input struct {
	Name    string
	File    *io.SectionReader
	Reading xmlbridge.Options

	Validator *pdmatch.Validator
	// Shows says whether programs see an attribute that the DOCTYPE has supplied to an element with some content.
	Shows func(element *xmlbridge.Symbol, c *retype.Content, a xmlbridge.Attr) bool

	// Size is how many bytes a piece should have, and Jobs how many goroutines may work.
	Size, Jobs int
}

// Open returns the bytes of the file, from its start.
func (in Input) Open() *io.SectionReader { return io.NewSectionReader(in.File, 0, in.File.Size()) }

// Scanner returns one that is at the start of the document.
func (in Input) Scanner() *xmlbridge.Scanner {
	s := xmlbridge.NewScanner(in.Reading)
	s.Reset(in.Name, in.Open())
	return s
}

// A spot is a start tag in front of which a cut may go, or the end of the document. All before it is valid so far.
type spot struct {
	offset   int // in the text as UTF-8
	position diag.Position
	open     []openTag     // none at the end
	gaps     []pdmatch.Gap // of the tags since the last spot, and of this one
	shown    map[suppliedAttribute]bool
}

type openTag struct {
	offset int // or -1 within an entity
	name   string
}

// A suppliedAttribute is the name of an element, and that of an attribute which the DOCTYPE gives it.
type suppliedAttribute [2]xmlbridge.Name

// A surveyor follows the validator through a document.
type surveyor struct {
	Input
	scanner  *xmlbridge.Scanner
	maxDepth int
	open     []openTag
	last     spot
	elements int // since then
	shown    map[suppliedAttribute]bool
	err      error
}

// survey validates a document, and yields spots as it goes. The faults of the document come last, as the error.
func survey(ctx context.Context, in Input, maxDepth int) iter.Seq2[spot, error] {
	return func(yield func(spot, error) bool) {
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		s := &surveyor{Input: in, scanner: in.Scanner(), maxDepth: maxDepth, shown: map[suppliedAttribute]bool{}}
		hasDoctype, wanted := s.scanner.PeekRoot() && s.scanner.Prolog().Doctype != nil, true
		in.Validator.NoteGaps = true
		in.Validator.OnElement = func(c *retype.Content) {
			if hasDoctype {
				s.noteDefaults(c)
			}
			isDue := s.enter()
			if !isDue || !wanted || s.err != nil || !s.takeSpot() {
				return
			}
			wanted = yield(s.last, nil)
			if !wanted {
				cancel()
			}
		}
		faults := in.Validator.Validate(ctx, s.scanner)
		in.Validator.OnElement = nil
		if faults.Outcome() != diag.Holds {
			s.err = faults
		}
		if wanted {
			yield(spot{gaps: slices.Clone(in.Validator.Gaps()), shown: s.shown}, s.err)
		}
	}
}

// leastWeight is the fewest bytes that an element counts as. The memory for a piece goes by its elements too.
const leastWeight = 24

// enter notes a start tag, and reports whether a cut in front of it is due.
//
// Only an element that is already as large as a piece is cut, since a small one is likely to be held, or to have
// text further on. If a large one turns out to be held too, the next chance is where it ends.
func (s *surveyor) enter() bool {
	depth, offset := s.scanner.Depth()-1, s.scanner.Pieces().Start(nil)
	s.open = append(s.open[:depth], openTag{offset, s.scanner.Name().Raw})
	s.elements++
	isFull := max(offset-s.last.offset, s.elements*leastWeight) >= s.Size
	isDue := isFull || depth < len(s.last.open)
	return isDue && 0 < depth && depth <= s.maxDepth && offset-s.open[depth-1].offset >= s.Size
}

// takeSpot makes the current tag the last spot, unless there is a fault or a doubt before it.
func (s *surveyor) takeSpot() bool {
	gaps, ok := s.Validator.TakeGaps()
	if !ok {
		return false
	}
	depth := len(s.open) - 1
	s.elements = 0
	s.last = spot{
		offset: s.open[depth].offset, position: s.scanner.Position(),
		open: slices.Clone(s.open[:depth]), gaps: gaps, shown: maps.Clone(s.shown),
	}
	return true
}

// noteDefaults finds the supplied attributes that programs see. Names decide that, for the whole document.
func (s *surveyor) noteDefaults(c *retype.Content) {
	for _, a := range s.scanner.Attrs() {
		if !a.Defaulted {
			continue
		}
		element := s.scanner.Name()
		key, shows := suppliedAttribute{element.Name, a.Name.Name}, s.Shows(element, c, a)
		shown, isKnown := s.shown[key]
		if shows && isKnown && !shown {
			s.err = needsWhole(diag.Place{}, "the DOCTYPE's default for `"+a.Name.Raw+"` counts only in some places")
		}
		s.shown[key] = shown || shows
	}
}
