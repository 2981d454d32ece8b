// Package xpregex has the regular expressions of XPath (Functions and Operators, §7.6.1).
//
// They are XML Schema's, with anchors, lazy repetition, groups and back-references. Package regexp runs them in
// linear time. A backtracker takes the few that it cannot: back-references, and counters above 1,000.
// Faults are panics with an [*xdm.Error].
package xpregex

import (
	"regexp"
	"strings"

	"github.com/xre/xre/internal/xpath/xdm"
)

type flags struct{ dotAll, multiLine, ignoreCase bool }

// A Regex is a compiled expression. It is safe for concurrent use.
type Regex struct {
	flags
	root   *node
	groups int
	linear *regexp.Regexp // or nil
}

// Compile reads a pattern with some of the flags s, m, i and x.
func Compile(pattern, letters string) *Regex {
	if strings.Trim(letters, "smix") != "" {
		panic(xdm.Errorf("FORX0001", "the flags of a regular expression are s, m, i and x, not %q", letters))
	}
	has := func(letter string) bool { return strings.Contains(letters, letter) }
	if has("x") {
		pattern = withoutSpace(pattern)
	}
	p := &parser{flags: flags{has("s"), has("m"), has("i")}, rest: pattern}
	root := p.choice()
	if p.rest != "" {
		panic(invalid(`a ")" closes no group`))
	}
	re := &Regex{flags: p.flags, root: root, groups: len(p.closed)}
	// In package regexp, ^ also matches after a line end that is the last character.
	if !p.backReferences && (!p.multiLine || !strings.Contains(root.re2, "(?:^)")) {
		mode := map[bool]string{true: "(?m)"}[p.multiLine]
		re.linear, _ = regexp.Compile(mode + root.re2)
	}
	if re.linear == nil {
		root.prepare()
	}
	return re
}

// Matches reports whether some part of s matches.
func (re *Regex) Matches(s string) bool {
	if re.linear != nil {
		return re.linear.MatchString(s)
	}
	return re.backtracker(s).find(0) != nil
}

// all returns the offsets of each match and of its groups.
func (re *Regex) all(s string) (matches [][]int) {
	if re.Matches("") {
		panic(xdm.Errorf("FORX0003", "the regular expression matches the empty string"))
	}
	if re.linear != nil {
		return re.linear.FindAllStringSubmatchIndex(s, -1)
	}
	b := re.backtracker(s)
	for m := b.find(0); m != nil; m = b.find(max(m[1], m[0]+1)) {
		matches = append(matches, m)
	}
	return matches
}

// Split is fn:tokenize.
func (re *Regex) Split(s string) (tokens []string) {
	from := 0
	for _, m := range re.all(s) {
		tokens, from = append(tokens, s[from:m[0]]), m[1]
	}
	if s == "" {
		return nil
	}
	return append(tokens, s[from:])
}

// Replace is fn:replace. It tells grow how many bytes each replacement has.
func (re *Regex) Replace(s, replacement string, grow func(int)) string {
	pieces := re.template(replacement)
	var out strings.Builder
	from := 0
	for _, m := range re.all(s) {
		out.WriteString(s[from:m[0]])
		for _, p := range pieces {
			text := p.text
			if text == "" && p.group <= re.groups && m[2*p.group] >= 0 {
				text = s[m[2*p.group]:m[2*p.group+1]]
			}
			grow(len(text))
			out.WriteString(text)
		}
		from = m[1]
	}
	return out.String() + s[from:]
}

// A piece of a replacement is a text, or else a group.
type piece struct {
	text  string
	group int
}

func (re *Regex) template(s string) (pieces []piece) {
	for s != "" {
		plain := strings.IndexAny(s+"$", `\$`)
		switch {
		case plain > 0:
			pieces, s = append(pieces, piece{text: s[:plain]}), s[plain:]
		case strings.HasPrefix(s, `\\`) || strings.HasPrefix(s, `\$`):
			pieces, s = append(pieces, piece{text: s[1:2]}), s[2:]
		case s[0] == '$' && len(s) > 1 && s[1]-'0' <= 9:
			group := int(s[1] - '0')
			for s = s[2:]; s != "" && s[0]-'0' <= 9 && group*10+int(s[0]-'0') <= re.groups; s = s[1:] {
				group = group*10 + int(s[0]-'0')
			}
			pieces = append(pieces, piece{group: group})
		default:
			panic(xdm.Errorf("FORX0004", `in a replacement, write \%c for the character`, s[0]))
		}
	}
	return pieces
}
