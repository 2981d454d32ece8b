package main

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// confirm checks that xre does the work of a race, so that no time is that of a short cut.
func (b *bench) confirm(r race) error {
	switch strings.Fields(r.ours)[0] {
	case "check": // an error at the very end must be found
		args, err := b.expand(r.ours, func(d *document) { d.spoilt = true })
		if err == nil {
			_, err = b.run(b.xre, args, nil, 1)
		}
		return err
	case "subtype": // the wider schema must be found not to fit the narrower
		args := strings.Fields(r.ours)
		slices.Reverse(args[len(args)-2:])
		_, err := b.run(b.xre, args, nil, 1)
		return err
	}
	if !installed(r.peer) {
		return nil
	}
	return b.sameOutput(r)
}

// sameOutput compares the output of a program with the stylesheet's, on a small input.
func (b *bench) sameOutput(r race) error {
	shrink := func(d *document) { d.size = 10 * smallFile }
	ours, err := b.expand(r.ours, shrink)
	peer, peerErr := b.expand(r.peer, shrink)
	err = cmp.Or(err, peerErr)
	if err != nil {
		return err
	}
	var got, want bytes.Buffer
	_, err = b.run(b.xre, ours, &got, 0)
	_, peerErr = b.run(peer[0], peer[1:], &want, 0)
	err = cmp.Or(err, peerErr)
	if err != nil {
		return err
	}
	gotTokens, err := tokens(&got)
	wantTokens, peerErr := tokens(&want)
	err = cmp.Or(err, peerErr)
	if err == nil && !slices.Equal(gotTokens, wantTokens) {
		err = errors.New("the output differs from the stylesheet's")
	}
	return err
}

// tokens returns the tags and texts of a document, without white space between tags.
func tokens(r io.Reader) (all []string, err error) {
	for d := xml.NewDecoder(r); ; {
		t, err := d.Token()
		if errors.Is(err, io.EOF) {
			return all, nil
		} else if err != nil {
			return nil, err
		}
		switch t := t.(type) {
		case xml.StartElement, xml.EndElement:
			all = append(all, fmt.Sprint(t))
		case xml.CharData:
			if len(bytes.TrimSpace(t)) > 0 {
				all = append(all, string(t))
			}
		}
	}
}
