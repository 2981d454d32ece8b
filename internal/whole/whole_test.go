package whole

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"strings"
	"testing"
	"testing/fstest"
	"testing/iotest"

	"github.com/xre/xre/diag"
)

func TestAStreamIsReadUpToTheLimit(t *testing.T) {
	text := strings.Repeat("0123456", 1000)
	got, err := Read("in", iotest.HalfReader(strings.NewReader(text)), int64(len(text)))
	if err != nil || !bytes.Equal(got, []byte(text)) {
		t.Errorf("at the limit: got %d bytes, %v", len(got), err)
	}
	_, err = Read("in", iotest.DataErrReader(strings.NewReader(text)), int64(len(text)-1))
	if diag.From(err).Outcome() != diag.Undecided {
		t.Errorf("past the limit: got %v", err)
	}
	_, err = Read("in", iotest.ErrReader(io.ErrClosedPipe), MaxSize)
	if !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("from a failing reader: got %v", err)
	}
}

type unreadable struct{ fs.File }

func (unreadable) Read([]byte) (int, error) { return 0, io.ErrNoProgress }

func TestAFileThatIsTooLargeIsNotRead(t *testing.T) {
	f, err := fstest.MapFS{"in": {Data: make([]byte, 10)}}.Open("in")
	if err != nil {
		t.Fatal(err)
	}
	if _, err := Read("in", unreadable{f}, 9); diag.From(err).Outcome() != diag.Undecided {
		t.Errorf("got %v", err)
	}
	if _, err := Read("in", unreadable{f}, 10); !errors.Is(err, io.ErrNoProgress) {
		t.Errorf("at the limit: got %v, want the reader's error", err)
	}
}
