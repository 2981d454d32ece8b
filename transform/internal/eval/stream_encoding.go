package eval

import (
	"bufio"
	"io"
	"regexp"

	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

var (
	unicodeName    = regexp.MustCompile(`^(?i)(UTF-|$)`)
	singleByteName = regexp.MustCompile(`^(?i)(ISO[-_]8859-|windows-125|cp125|latin|(US-)?ASCII$|KOI8)`)
)

// spellings returns what stands for the input when the encoder of the result learns how that spells its characters.
// Unicode has one spelling. With a byte for a character, it matters only which bytes occur.
// With more, their order does, and so the whole file is needed.
func (r *stream) spellings(first *xmlbridge.Tree) ([]byte, error) {
	name, text := first.Prolog.Encoding.Name, []byte(`<?xml version="`+first.Prolog.Version+`"?>`)
	if unicodeName.MatchString(name) {
		return text, nil
	}
	file := bufio.NewReader(r.input.Open())
	head, _ := file.Peek(1) // a gzipped file starts otherwise
	if !singleByteName.MatchString(name) || string(head) != "<" {
		return nil, &value.NeedsWhole{Reason: "the file's own spellings in " + name + " are to be kept"}
	}
	var seen byteSet
	if _, err := io.Copy(&seen, file); err != nil {
		return nil, xmlbridge.Unreadable(r.input.Name, err)
	}
	for b, occurs := range seen {
		if occurs {
			text = append(text, byte(b))
		}
	}
	return text, nil
}

// A byteSet has the bytes that have been written to it.
type byteSet [256]bool

func (s *byteSet) Write(p []byte) (int, error) {
	for _, b := range p {
		s[b] = true
	}
	return len(p), nil
}
