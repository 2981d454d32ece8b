package main

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/xre/xre/internal/cmd/internal/script"
)

// confirm checks that xre does the work of a race, so that no time is that of a short cut.
func (b *bench) confirm(r race) {
	switch args := strings.Fields(r.ours); {
	case args[0] == "check": // an error at the very end must be found
		b.run(b.xre, b.expand(r.ours, func(d *document) { d.spoilt = true }), nil, 1)
	case args[0] == "subtype": // the wider schema must be found not to fit the narrower
		slices.Reverse(args[len(args)-2:])
		b.run(b.xre, args, nil, 1)
	case installed(r.peer):
		b.sameOutput(r)
	}
}

// sameOutput compares the output of a program with the stylesheet's, on a small input.
func (b *bench) sameOutput(r race) {
	shrink := func(d *document) { d.size = 10 * smallFile }
	ours, peer := b.expand(r.ours, shrink), b.expand(r.peer, shrink)
	var got, want bytes.Buffer
	b.run(b.xre, ours, &got, 0)
	b.run(peer[0], peer[1:], &want, 0)
	if !slices.Equal(tokens(&got), tokens(&want)) {
		script.Failf("%s: the output differs from the stylesheet's", r.name)
	}
}

// tokens returns the tags and texts of a document, without white space between tags.
func tokens(r io.Reader) (all []string) {
	for d := xml.NewDecoder(r); ; {
		t, err := d.Token()
		if errors.Is(err, io.EOF) {
			return all
		}
		switch t := script.Must(t, err).(type) {
		case xml.StartElement, xml.EndElement:
			all = append(all, fmt.Sprint(t))
		case xml.CharData:
			if len(bytes.TrimSpace(t)) > 0 {
				all = append(all, string(t))
			}
		}
	}
}
