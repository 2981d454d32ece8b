package memory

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

func setRoom(t *testing.T, room int64) {
	before := Room
	Room = room
	t.Cleanup(func() { Room = before })
}

func TestAStreamIsReadUpToTheLimit(t *testing.T) {
	text := strings.Repeat("0123456", 1000)
	setRoom(t, int64(len(text))/2*5)
	got, err := ReadWhole("in", iotest.HalfReader(strings.NewReader(text)))
	if err != nil || !bytes.Equal(got, []byte(text)) {
		t.Errorf("at the limit: got %d bytes, %v", len(got), err)
	}
	_, err = ReadWhole("in", iotest.DataErrReader(strings.NewReader(text+"7")))
	if diag.From(err).Outcome() != diag.Undecided {
		t.Errorf("past the limit: got %v", err)
	}
	_, err = ReadWhole("in", iotest.ErrReader(io.ErrClosedPipe))
	if !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("from a failing reader: got %v", err)
	}
}

type unreadable struct{ fs.File }

func (unreadable) Read([]byte) (int, error) { return 0, io.ErrNoProgress }

func TestAFileThatIsTooLargeIsNotRead(t *testing.T) {
	f, err := fstest.MapFS{"in": {Data: make([]byte, 12)}}.Open("in")
	if err != nil {
		t.Fatal(err)
	}
	setRoom(t, 15)
	if _, err := ReadWhole("in", unreadable{f}); diag.From(err).Outcome() != diag.Undecided {
		t.Errorf("got %v", err)
	}
	setRoom(t, 16)
	if _, err := ReadWhole("in", unreadable{f}); !errors.Is(err, io.ErrNoProgress) {
		t.Errorf("at the limit: got %v, want the reader's error", err)
	}
}
