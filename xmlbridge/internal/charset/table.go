package charset

import (
	"maps"
	"slices"
	"sync"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/transform"
)

// A table holds the meaning of every code of a legacy encoding, but for the four-byte codes of GB18030.
type table struct {
	*legacy
	root       page
	keepsASCII bool
	// spellings gives the code to write for each text: the first that is undisputed, or else the first.
	spellings func() map[string]code
}

// A page says what each byte means after some others.
type page struct {
	text   [256]string
	glyphs [256]glyph // the same, where it fits
	next   [256]*page
}

func (c code) size() int {
	size := 1
	for ; c > 0xFF; c >>= 8 {
		size++
	}
	return size
}

func (c code) append(dst []byte) []byte {
	for i := c.size() - 1; i >= 0; i-- {
		dst = append(dst, byte(c>>(8*i)))
	}
	return dst
}

// load returns the table, which is made when it is first needed.
func (l *legacy) load() *table {
	l.once.Do(func() {
		meanings := l.meanings()
		t := &table{legacy: l}
		for c, text := range meanings {
			t.root.set(c.append(nil), text)
		}
		t.keepsASCII = true
		for c := range rune(utf8.RuneSelf) {
			t.keepsASCII = t.keepsASCII && t.root.text[c] == string(c)
		}
		t.spellings = sync.OnceValue(func() map[string]code { return l.invert(meanings) })
		l.table = t
	})
	return l.table
}

func (l *legacy) meanings() map[code]string {
	meanings := map[code]string{}
	decoder := l.base.NewDecoder()
	var src, dst [2 * utf8.UTFMax]byte
	try := func(c code) bool {
		n, _, _ := decoder.Transform(dst[:], c.append(src[:0]), true)
		first, _ := utf8.DecodeRune(dst[:n])
		beyondEUC := l.euc && c >= 0x80 && (c&0xFF < 0xA1 || c>>8 < 0xA1)
		if first != utf8.RuneError && !beyondEUC && !l.lacks.has(c) {
			meanings[c] = string(dst[:n])
		}
		return first != utf8.RuneError
	}
	_, isSingleByte := l.base.(*charmap.Charmap)
	for lead := range code(0x100) {
		if try(lead) || isSingleByte {
			continue
		}
		for c := range block(lead<<8|0x40, lead<<8|0xFE) {
			try(c)
		}
	}
	if l.base == japanese.EUCJP {
		for c := range block(0x8FA1A1, 0x8FFEFE) {
			try(c)
		}
	}
	if l.adjust != nil {
		l.adjust(meanings)
	}
	for first, text := range l.differs {
		for i, r := range []rune(text) {
			meanings[first+code(i)] = string(r)
		}
	}
	return meanings
}

func (l *legacy) invert(meanings map[code]string) map[string]code {
	spellings := make(map[string]code, len(meanings))
	for _, c := range slices.Sorted(maps.Keys(meanings)) {
		earlier, known := spellings[meanings[c]]
		if !known || l.disputed.has(earlier) && !l.disputed.has(c) {
			spellings[meanings[c]] = c
		}
	}
	return spellings
}

func (p *page) set(bytes []byte, text string) {
	for _, b := range bytes[:len(bytes)-1] {
		if p.next[b] == nil {
			p.next[b] = new(page)
		}
		p = p.next[b]
	}
	last := bytes[len(bytes)-1]
	p.text[last], p.glyphs[last] = text, glyphOf(text)
}

// read returns the first code of src and its meaning, which is "" if it has none. The size is 0 if src ends within it.
func (t *table) read(src []byte) (text string, c code, size int) {
	p := &t.root
	for i, b := range src {
		c = c<<8 | code(b)
		if p.next[b] != nil {
			p = p.next[b]
			continue
		}
		if i == 1 && t.legacy == gb18030 && '0' <= b && b <= '9' {
			return readFourBytes(src)
		}
		return p.text[b], c, i + 1
	}
	return "", 0, 0
}

// readFourBytes is read for the rest of Unicode, which GB18030 numbers in order.
func readFourBytes(src []byte) (text string, c code, size int) {
	if len(src) < 4 {
		return "", 0, 0
	}
	c = code(src[0])<<24 | code(src[1])<<16 | code(src[2])<<8 | code(src[3])
	text, _ = gb18030.base.NewDecoder().String(string(src[:4]))
	first, _ := utf8.DecodeRuneInString(text)
	switch {
	case c == 0x8135F437:
		text = "\uE7C7" // which changed places with U+1E3F in 2005
	case first == utf8.RuneError && c != 0x8431A437:
		text = ""
	}
	return text, c, 4
}

// spell returns the usual code for a text.
func (t *table) spell(text string) (c code, ok bool) {
	c, ok = t.spellings()[text]
	if ok || t.legacy != gb18030 {
		return c, ok
	}
	if text == "\uE7C7" {
		return 0x8135F437, true
	}
	written, _ := t.base.NewEncoder().Bytes([]byte(text))
	meaning, c, _ := t.read(written)
	return c, meaning == text
}

type tableDecoder struct {
	transform.NopResetter
	*table
}

func (d tableDecoder) Transform(dst, src []byte, atEOF bool) (nDst, nSrc int, err error) {
	for nSrc < len(src) {
		written, read := d.run(dst[nDst:], src[nSrc:])
		nDst, nSrc = nDst+written, nSrc+read
		if nSrc == len(src) {
			break
		}
		if len(dst)-nDst < longestText {
			return nDst, nSrc, transform.ErrShortDst
		}
		text, _, size := d.read(src[nSrc:])
		switch {
		case size == 0 && !atEOF:
			return nDst, nSrc, transform.ErrShortSrc
		case text == "":
			text, size = invalid, 1
		}
		nDst, nSrc = nDst+copy(dst[nDst:], text), nSrc+size
	}
	return nDst, nSrc, nil
}

// longestText bounds the meaning of one code, in UTF-8.
const longestText = utf8.UTFMax

// A tableSpeller writes each character as the original document did, or else in the usual way.
type tableSpeller struct {
	*table
	habits habits
}

// newTableSpeller notes the characters that the original has with a code that would not be chosen now.
func newTableSpeller(t *table, original []byte) *tableSpeller {
	s := &tableSpeller{table: t, habits: habits{}}
	if _, isSingleByte := t.base.(*charmap.Charmap); isSingleByte && t.disputed == nil {
		return s
	}
	seen := map[code]bool{}
	t.each(original, func(text string, c code) {
		if seen[c] {
			return
		}
		seen[c] = true
		usual, _ := t.spell(text)
		if c != usual || t.disputed.has(c) {
			s.habits[text] = nil
		}
	})
	if len(s.habits) > 0 {
		t.each(original, func(text string, c code) {
			if earlier, unusual := s.habits[text]; unusual {
				s.habits[text] = append(earlier, c)
			}
		})
	}
	return s
}

// each visits the characters of a document, but for the undisputed ones of ASCII.
func (t *table) each(document []byte, visit func(text string, c code)) {
	for len(document) > 0 {
		if b := document[0]; b < utf8.RuneSelf && !t.disputed.has(code(b)) {
			document = document[1:]
			continue
		}
		text, c, size := t.read(document)
		if text != "" {
			visit(text, c)
		}
		document = document[max(size, 1):]
	}
}

func (s *tableSpeller) support(text string) support {
	c, ok := s.spell(text)
	switch {
	case s.habits[text] != nil:
		return sure
	case !ok:
		return lacking
	case s.disputed.has(c):
		return disputed
	}
	return sure
}

func (s *tableSpeller) append(dst []byte, text string) []byte {
	c, ok := s.habits.next(text)
	if !ok {
		c, _ = s.spell(text)
	}
	return c.append(dst)
}

func (s *tableSpeller) varies(text string) bool { return s.habits[text] != nil }
func (s *tableSpeller) end(dst []byte) []byte   { return dst }
