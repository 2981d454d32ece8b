package document

import (
	"bufio"
	"encoding/xml"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// Stream writes v in full without building it, and stops at the first error.
// Every namespace has a prefix, declared on the root, and IDs are numbered.
func Stream(out io.Writer, v *value.Value, schemas []*retype.Schema) error {
	s := streamer{out: bufio.NewWriterSize(out, 1<<16), names: &naming{schemas: schemas, prefixed: true, prefixes: map[string]string{}}}
	s.plan(v, map[*value.Value]bool{})
	s.items(v, true)
	s.put("\n")
	return s.out.Flush()
}

type streamer struct {
	out    *bufio.Writer
	failed bool
	names  *naming
	ids    int
}

func ignore(_, _ string) {}

// plan picks the prefixes before anything is written.
func (s *streamer) plan(v *value.Value, seen map[*value.Value]bool) {
	if v == nil || seen[v] {
		return
	}
	seen[v] = true
	if name, ok := v.Names.Example(0); ok {
		s.names.attribute(name, ignore)
	}
	s.names.text(v.Example, ignore)
	s.plan(v.First, seen)
	s.plan(v.Second, seen)
}

func (s *streamer) put(texts ...string) {
	for _, text := range texts {
		if _, err := s.out.WriteString(text); err != nil {
			s.failed = true
		}
	}
}

func (s *streamer) escaped(text string) {
	if xml.EscapeText(s.out, []byte(text)) != nil {
		s.failed = true
	}
}

func (s *streamer) items(v *value.Value, root bool) {
	switch v.Kind {
	case value.KindPair:
		s.items(v.First, root)
		s.items(v.Second, root)
	case value.KindRepeat:
		s.repeat(v.First, v.Count, root)
	case value.KindText:
		s.escaped(s.text(v.Example, v.Type))
	case value.KindElement:
		if !s.failed {
			s.element(v, root)
		}
	}
}

// repeat writes rounds. A small one is rendered once, unless it has IDs to number.
func (s *streamer) repeat(round *value.Value, count int, root bool) {
	var text strings.Builder
	once := streamer{out: bufio.NewWriter(&text), names: s.names}
	if round.Nodes <= MaxNodes {
		once.items(round, root)
	}
	reusable := once.out.Flush() == nil && text.Len() > 0 && once.ids == 0
	for i := 0; i < count && !s.failed; i++ {
		if reusable {
			s.put(text.String())
		} else {
			s.items(round, root)
		}
	}
}

func (s *streamer) element(v *value.Value, root bool) {
	name, _ := v.Names.Example(0)
	tag := s.names.attribute(name, ignore)
	s.put("<", tag)
	if root {
		for _, space := range slices.Sorted(maps.Keys(s.names.prefixes)) {
			if space != xmlbridge.XMLNamespace {
				s.attribute(declaration(s.names.prefixes[space]), space)
			}
		}
	}
	var holder Node
	empty := true
	v.First.Each(func(part *value.Value) {
		if part.Kind == value.KindAttribute {
			holder.addAttribute(part)
		} else {
			empty = false
		}
	})
	for _, a := range holder.Attrs {
		s.attribute(s.names.attribute(a.Name, ignore), s.text(a.Example, a.Type))
	}
	if empty {
		s.put("/>")
		return
	}
	s.put(">")
	s.items(v.First, false)
	s.put("</", tag, ">")
}

func (s *streamer) attribute(name, text string) {
	s.put(" ", name, `="`)
	s.escaped(text)
	s.put(`"`)
}

func (s *streamer) text(example datatype.Example, of *datatype.Type) string {
	if of.Roles()&datatype.RoleID != 0 {
		if s.ids++; s.ids > 1 {
			return example.Text + strconv.Itoa(s.ids)
		}
	}
	return s.names.text(example, ignore)
}
