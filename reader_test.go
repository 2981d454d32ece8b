package xre_test

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/xre/xre"
	"github.com/xre/xre/diag"
)

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

// eachReading runs a test on Validate and on Transform.
func eachReading(t *testing.T, test func(t *testing.T, read func(context.Context, io.Reader) error)) {
	options := xre.Options{FS: files}
	schema := load(t, "s/list.xre", options)
	program, err := xre.LoadProgram(t.Context(), "s/count.xre", &options)
	if err != nil {
		t.Fatal(err)
	}
	t.Run("Validate", func(t *testing.T) {
		test(t, func(ctx context.Context, r io.Reader) error { return schema.Validate(ctx, "in", r) })
	})
	t.Run("Transform", func(t *testing.T) {
		test(t, func(ctx context.Context, r io.Reader) error { return program.Transform(ctx, io.Discard, "in", r, nil) })
	})
}

func TestABlockedReaderIsLeftWhenTheContextIsDone(t *testing.T) {
	eachReading(t, func(t *testing.T, read func(context.Context, io.Reader) error) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		blocked := readerFunc(func([]byte) (int, error) {
			cancel()
			<-t.Context().Done()
			return 0, io.EOF
		})
		if err := read(ctx, io.MultiReader(strings.NewReader("<list>"), blocked)); !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
	})
}

func TestAnEndlessTokenIsNotReadPastTheContext(t *testing.T) {
	eachReading(t, func(t *testing.T, read func(context.Context, io.Reader) error) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		reads := 0
		endless := readerFunc(func(p []byte) (int, error) {
			if reads++; reads == 5 {
				cancel()
			} else if reads > 5 {
				t.Error("read after the context was done")
				return 0, io.EOF
			}
			return copy(p, "xxxx"), nil
		})
		if err := read(ctx, io.MultiReader(strings.NewReader(`<list a="`), endless)); !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
	})
}

func TestAReadersErrorCanBeFound(t *testing.T) {
	eachReading(t, func(t *testing.T, read func(context.Context, io.Reader) error) {
		cause := &fs.PathError{Op: "read", Path: "socket", Err: io.ErrUnexpectedEOF}
		failed := false
		readers := map[string]io.Reader{
			"midway":    io.MultiReader(strings.NewReader("<list>"), iotest.ErrReader(cause)),
			"in UTF-16": io.MultiReader(strings.NewReader("\xff\xfe"+strings.Repeat(" \x00", 999)), iotest.ErrReader(cause)),
			"once, with a whole document": readerFunc(func(p []byte) (int, error) {
				if failed {
					return 0, io.EOF
				}
				failed = true
				return copy(p, "<list/>"), cause
			}),
		}
		for name, r := range readers {
			err := read(t.Context(), r)
			found, _ := errors.AsType[*fs.PathError](err)
			if found != cause || !errors.Is(err, io.ErrUnexpectedEOF) || diag.From(err).Outcome() != diag.Unchecked {
				t.Errorf("%s: got %v", name, err)
			}
		}
	})
}

func TestAReadersPanicReachesTheCaller(t *testing.T) {
	eachReading(t, func(t *testing.T, read func(context.Context, io.Reader) error) {
		defer func() {
			if got := recover(); got != "broken" {
				t.Errorf("recovered %v", got)
			}
		}()
		_ = read(t.Context(), readerFunc(func([]byte) (int, error) { panic("broken") }))
	})
}
