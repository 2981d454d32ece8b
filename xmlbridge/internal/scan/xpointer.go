package scan

import (
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/xmlbridge/internal/chars"
)

// parsePointer returns a path for each part of a pointer (XPointer Framework) that can be followed.
// It reports whether the pointer is well-formed, and whether it has an XPath that cannot be followed.
func parsePointer(pointer string) (paths []*path, ok, skipped bool) {
	if chars.IsNCName(pointer) {
		return []*path{{steps: []step{stepToID(pointer)}}}, true, false
	}
	prefixes := map[string]string{"xml": xmlname.XMLNamespace}
	unescape := strings.NewReplacer("^^", "^", "^(", "(", "^)", ")")
	for rest := pointer; rest != ""; rest = strings.TrimLeft(rest, " ") {
		scheme, after, _ := strings.Cut(rest, "(")
		size := schemeDataLen(after)
		if !chars.IsWholeName(scheme) || size < 0 {
			return nil, false, false
		}
		var p *path
		switch data := unescape.Replace(after[:size]); scheme {
		case "xmlns":
			prefix, space, _ := strings.Cut(data, "=")
			prefixes[strings.TrimSpace(prefix)] = strings.TrimSpace(space)
		case "element":
			p = parseElementScheme(data)
		case "xpointer", "xpath1":
			p = parsePath(strings.TrimSpace(data), prefixes)
			skipped = skipped || p == nil
		}
		if p != nil {
			paths = append(paths, p)
		}
		rest = after[size+1:]
	}
	return paths, true, skipped
}

// schemeDataLen returns the index of the parenthesis that closes a part, or -1.
func schemeDataLen(text string) int {
	for i, depth := 0, 0; i < len(text); i++ {
		switch text[i] {
		case '^':
			i++
		case '(':
			depth++
		case ')':
			depth--
			if depth < 0 {
				return i
			}
		}
	}
	return -1
}

// parseElementScheme reads id/1/2 as the path id('id')/*[1]/*[2].
func parseElementScheme(data string) *path {
	fields, p := strings.Split(data, "/"), new(path)
	if fields[0] != "" {
		p.steps = []step{stepToID(fields[0])}
	}
	for _, field := range fields[1:] {
		position, err := strconv.ParseUint(field, 10, 31)
		if err != nil {
			return nil
		}
		p.steps = append(p.steps, step{filters: []filter{atPosition(int(position))}})
	}
	return p
}

// pathSyntax has the pieces of the XPaths that can be followed in one pass, with no look at what comes later.
var pathSyntax = sync.OnceValue(func() (syntax struct{ id, step, predicate *regexp.Regexp }) {
	const (
		ncName  = `[\pL_][\pL\pM\pN_.-]*`
		name    = `(?:(` + ncName + `):)?(` + ncName + `|\*)`
		literal = `("[^"]*"|'[^']*')`
	)
	syntax.id = regexp.MustCompile(`^id\(\s*` + literal + `\s*\)`)
	syntax.step = regexp.MustCompile(`^(//?)(?:child::)?` + name)
	syntax.predicate = regexp.MustCompile(`^\[\s*(?:(\d{1,9})|@` + name + `(?:\s*=\s*` + literal + `)?)\s*\]`)
	return syntax
})

// A pathParser holds what is left of an XPath.
type pathParser struct {
	rest     string
	prefixes map[string]string
	unbound  bool // it has used a prefix that no xmlns() declares
}

// parsePath reads a path such as //d:part[@role='x']/*[2] or id('x')/node(). It returns nil for any other XPath.
func parsePath(text string, prefixes map[string]string) *path {
	p, in := new(path), pathParser{rest: text, prefixes: prefixes}
	for ending, kept := range map[string]portion{"/node()": allContent, "/text()": textContent} {
		if before, found := strings.CutSuffix(text, ending); found {
			in.rest, p.portion = before, kept
		}
	}
	if id := in.take(pathSyntax().id); id != nil {
		p.steps = []step{stepToID(unquote(id[1]))}
	} else if !strings.HasPrefix(in.rest, "/") {
		in.rest = "/" + in.rest // the context is the document
	}
	for m := in.take(pathSyntax().step); m != nil; m = in.take(pathSyntax().step) {
		filters := append([]filter{named(in.nameTest(m[2], m[3]))}, in.predicates()...)
		p.steps = append(p.steps, step{anyDepth: m[1] == "//", filters: filters})
	}
	if in.rest != "" || in.unbound {
		return nil
	}
	return p
}

// take reads a piece if it comes next, and returns its groups.
func (in *pathParser) take(piece *regexp.Regexp) []string {
	groups := piece.FindStringSubmatch(in.rest)
	if groups != nil {
		in.rest = in.rest[len(groups[0]):]
	}
	return groups
}

func (in *pathParser) predicates() (filters []filter) {
	for m := in.take(pathSyntax().predicate); m != nil; m = in.take(pathSyntax().predicate) {
		position, err := strconv.Atoi(m[1])
		switch {
		case err == nil:
			filters = append(filters, atPosition(position))
		case m[4] == "":
			filters = append(filters, withAttr(in.nameTest(m[2], m[3]), nil))
		default:
			filters = append(filters, withAttr(in.nameTest(m[2], m[3]), new(unquote(m[4]))))
		}
	}
	return filters
}

func (in *pathParser) nameTest(prefix, local string) nameTest {
	space, bound := in.prefixes[prefix]
	in.unbound = in.unbound || prefix != "" && !bound
	return func(name xmlname.Name) bool {
		if local == "*" {
			return prefix == "" || name.Space == space
		}
		return name.Local == local && name.Space == space
	}
}

func unquote(literal string) string { return literal[1 : len(literal)-1] }
