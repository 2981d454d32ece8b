package builtin

import (
	"bytes"
	"net/url"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/language"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

func (c Call) text(i int) []byte {
	if c.Narrow {
		return c.Args[i].Joined()
	}
	return c.Args[i].Prose()
}

func (c Call) string(i int) string { return string(c.text(i)) }
func (c Call) integer(i int) int   { return NumberOf(c.Args[i]).clamped() }

func textOf(c Call) value.Value {
	// A text keeps its spelling in the input, and the meaning of its prefixes.
	v := c.Args[0]
	for {
		item := v.Sole()
		if item.IsEmpty() {
			return value.Text(c.text(0))
		}
		if item.Kind() != xmlbridge.Text {
			v = item.Content()
			continue
		}
		if item.Piece().Kind == value.New && !c.Narrow {
			// It may have been joined from words, whose separating spaces are no part of its text.
			if prose := item.Prose(); len(prose) > len(item.Text()) {
				return value.Text(prose)
			}
		}
		return item.Plain()
	}
}

// editing marks the result of a function as an edited form of its first argument.
func editing(apply func(Call) value.Value) func(Call) value.Value {
	return func(c Call) value.Value { return apply(c).DerivedFrom(c.Args[0]) }
}

func chars(c Call) value.Value  { return value.Chars(c.text(0)) }
func length(c Call) value.Value { return value.Int(int64(utf8.RuneCount(c.text(0)))) }
func upper(c Call) value.Value  { return value.Text(cases.Upper(language.Und).Bytes(c.text(0))) }
func lower(c Call) value.Value  { return value.Text(cases.Lower(language.Und).Bytes(c.text(0))) }

func trim(c Call) value.Value {
	text := textOf(c)
	return value.TextIn(value.TrimSpace(text.Text()), text.Context())
}

func fields(text []byte) [][]byte { return bytes.FieldsFunc(text, xmlname.IsSpace) }

func normalizeSpace(c Call) value.Value {
	return value.Text(bytes.Join(fields(c.text(0)), []byte(" ")))
}

func contains(c Call) value.Value   { return value.Bool(bytes.Contains(c.text(0), c.text(1))) }
func startsWith(c Call) value.Value { return value.Bool(bytes.HasPrefix(c.text(0), c.text(1))) }
func endsWith(c Call) value.Value   { return value.Bool(bytes.HasSuffix(c.text(0), c.text(1))) }

func before(c Call) value.Value {
	if text, _, found := bytes.Cut(c.text(0), c.text(1)); found {
		return value.Text(text)
	}
	return value.Value{}
}

func after(c Call) value.Value {
	_, text, _ := bytes.Cut(c.text(0), c.text(1))
	return value.Text(text)
}

// runeOffset returns where the character after the first n begins.
func runeOffset(text []byte, n int) (offset int) {
	for ; n > 0 && offset < len(text); n-- {
		_, width := utf8.DecodeRune(text[offset:])
		offset += width
	}
	return offset
}

func substring(c Call) value.Value {
	text, start := c.text(0), c.integer(1)
	if len(c.Args) > 2 {
		text = text[:runeOffset(text, start-1+c.integer(2))]
	}
	return value.Text(text[runeOffset(text, start-1):])
}

func (c Call) padding() []byte {
	return bytes.Repeat(c.text(2), max(min(c.integer(1), maxWidth)-utf8.RuneCount(c.text(0)), 0))
}

func padLeft(c Call) value.Value  { return value.Text(slices.Concat(c.padding(), c.text(0))) }
func padRight(c Call) value.Value { return value.Text(slices.Concat(c.text(0), c.padding())) }

func translate(c Call) value.Value {
	from, to := bytes.Runes(c.text(1)), bytes.Runes(c.text(2))
	return value.Text(bytes.Map(func(r rune) rune {
		switch i := slices.Index(from, r); {
		case i < 0:
			return r
		case i < len(to):
			return to[i]
		}
		return -1
	}, c.text(0)))
}

func replace(c Call) value.Value {
	if c.Args[1].IsEmpty() {
		return value.Text(c.text(0))
	}
	return value.Text(bytes.ReplaceAll(c.text(0), c.text(1), c.text(2)))
}

func texts[T string | []byte](parts []T) value.Value {
	var b value.Builder
	for _, part := range parts {
		b.Add(value.Text([]byte(part)))
	}
	return b.Value()
}

func split(c Call) value.Value { return texts(bytes.Split(c.text(0), c.text(1))) }
func words(c Call) value.Value { return texts(fields(c.text(0))) }

func join(c Call) value.Value {
	parts := lists.Map(slices.Collect(c.Args[0].Items), value.Value.Prose)
	return value.Text(bytes.Join(parts, c.text(1)))
}

func encodeURI(c Call) value.Value {
	return value.String(strings.ReplaceAll(url.QueryEscape(c.string(0)), "+", "%20"))
}

func matches(c Call) value.Value  { return value.Bool(c.Regex.Match(c.text(0))) }
func findAll(c Call) value.Value  { return texts(c.Regex.FindAll(c.text(0), -1)) }
func tokenize(c Call) value.Value { return texts(c.Regex.Split(c.string(0), -1)) }

// replaceAll reads $0 to $9 in the replacement as groups, and $$ or any other $ as a dollar sign.
func replaceAll(c Call) value.Value {
	return value.Text(c.Regex.ReplaceAll(c.text(0), []byte(toGoTemplate.Replace(c.string(1)))))
}

var toGoTemplate = strings.NewReplacer(
	"$0", "${0}", "$1", "${1}", "$2", "${2}", "$3", "${3}", "$4", "${4}",
	"$5", "${5}", "$6", "${6}", "$7", "${7}", "$8", "${8}", "$9", "${9}", "$$", "$$", "$", "$$")
