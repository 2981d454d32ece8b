package subtype_test

import (
	"cmp"
	"io"
	"strings"
	"testing"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype"
	"github.com/xre/xre/subtype/internal/casetest"
)

func TestSamples(t *testing.T) {
	casetest.Run(t, "testdata/samples.txtar", func(t *testing.T, s, _ *retype.Schema) (text string) {
		for w, err := range subtype.New(t.Context(), s.Store, subtype.Options{}).Samples(s, 3, 1) {
			if err != nil {
				return text + err.Error()
			}
			text += casetest.OneLine(w) + "\n"
		}
		return text
	})
}

func TestWitnesses(t *testing.T) {
	casetest.Run(t, "testdata/witnesses.txtar", func(t *testing.T, left, right *retype.Schema) string {
		result := subtype.New(t.Context(), left.Store, subtype.Options{}).Documents(left, right)
		w := result.Witness()
		switch {
		case result.Answer == subtype.Undecided:
			return result.Why.Error()
		case w == nil:
			return result.Answer.String()
		case !w.Abridged():
			return w.String()
		}
		start := &limitedWriter{room: 240}
		if w.Write(start) == nil {
			t.Error("the writer's error was lost")
		}
		return w.String() + "\nin full: " + start.String() + "…"
	})
}

func TestAssertions(t *testing.T) {
	casetest.Run(t, "testdata/assertions.txtar", func(t *testing.T, left, right *retype.Schema) (text string) {
		report := subtype.New(t.Context(), left.Store, subtype.Options{}).Breaks(left, right, subtype.Backward)
		for _, b := range report.Breaks {
			text += b.ID + ": " + b.Message + "\n" + casetest.OneLine(b.Witness) + "\n"
		}
		for _, why := range report.Undecided {
			text += why.Message + "\n"
		}
		return cmp.Or(text, "yes")
	})
}

// A limitedWriter fails once it is full.
type limitedWriter struct {
	strings.Builder
	room int
}

func (w *limitedWriter) WriteString(s string) (int, error) { return w.Write([]byte(s)) }

func (w *limitedWriter) Write(p []byte) (int, error) {
	n, _ := w.Builder.Write(p[:min(len(p), w.room-w.Len())])
	if n < len(p) {
		return n, io.ErrShortWrite
	}
	return n, nil
}

func TestProofs(t *testing.T) {
	casetest.Run(t, "testdata/proofs.txtar", func(t *testing.T, left, right *retype.Schema) string {
		var proof strings.Builder
		if err := subtype.New(t.Context(), left.Store, subtype.Options{}).WriteProof(&proof, left.Start, right.Start); err != nil {
			t.Fatal(err)
		}
		return proof.String()
	})
}
