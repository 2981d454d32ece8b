package eval

import (
	"bufio"
	"cmp"
	"compress/gzip"
	"io"

	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

var (
	unicodeName    = memo.Regexp(`^(?i)(UTF-|$)`)
	singleByteName = memo.Regexp(`^(?i)(ISO[-_]8859-|windows-125|cp125|latin|(US-)?ASCII$|KOI8)`)
)

// spellings returns what stands for the input when the encoder of the result learns how that spells its characters.
// Unicode has one spelling. With a byte for a character, it matters only which bytes occur.
// With more, their order does, and so the whole file is needed.
func (r *stream) spellings(first *xmlbridge.Tree) ([]byte, error) {
	name, text := first.Prolog.Encoding.Name, []byte(`<?xml version="`+first.Prolog.Version+`"?>`)
	if unicodeName().MatchString(name) {
		return text, nil
	}
	refusal := &value.NeedsWhole{Reason: "the file's own spellings in " + name + " are to be kept"}
	if !singleByteName().MatchString(name) {
		return nil, refusal
	}
	seen, err := bytesIn(r.input.Open())
	if err != nil {
		return nil, xmlbridge.Unreadable(r.input.Name, err)
	}
	if seen.first != '<' { // a byte order mark overrules the name
		return nil, refusal
	}
	for b, occurs := range seen.has {
		if occurs {
			text = append(text, byte(b))
		}
	}
	return text, nil
}

// bytesIn returns those of the text in a file, which may be gzipped.
func bytesIn(file io.Reader) (seen byteSet, err error) {
	buffered := bufio.NewReader(file)
	text := io.Reader(buffered)
	if head, _ := buffered.Peek(2); string(head) == "\x1F\x8B" {
		text, err = gzip.NewReader(buffered)
	}
	if err == nil {
		_, err = io.Copy(&seen, text)
	}
	return seen, err
}

// A byteSet has the bytes that have been written to it.
type byteSet struct {
	has   [256]bool
	first byte
}

func (s *byteSet) Write(p []byte) (int, error) {
	if len(p) > 0 {
		s.first = cmp.Or(s.first, p[0])
	}
	for _, b := range p {
		s.has[b] = true
	}
	return len(p), nil
}
