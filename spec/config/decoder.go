package config

import (
	"bytes"
	"errors"
	"io"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
	"gopkg.in/yaml.v3"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/spelling"
)

// A decoder walks YAML nodes itself, because yaml.v3's own errors have no columns and speak of Go types.
type decoder struct {
	name   string
	lines  []string
	faults diag.List
}

// fields says what to do with the value of each known key.
type fields map[string]func(*yaml.Node)

// newDecoder parses text, and returns its root unless it is empty or faulty.
func newDecoder(name string, text []byte) (*decoder, *yaml.Node) {
	d := &decoder{name: name}
	if decoded, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), text); err == nil {
		text = decoded
	}
	d.lines = strings.Split(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(text)), "\n")
	isBinary := func(line string) bool { return !utf8.ValidString(line) || strings.Contains(line, "\x00") }
	if i := slices.IndexFunc(d.lines, isBinary); i >= 0 {
		d.faultf(&yaml.Node{Line: i + 1, Column: 1}, "config-syntax", "this line is not UTF-8")
		d.last().Hint = "save the file as UTF-8"
		return d, nil
	}
	return d, d.onlyDocument(withVersion11(text))
}

// withVersion11 changes a directive "%YAML 1.2", which yaml.v3 refuses. Nothing that the file may hold differs in 1.1.
func withVersion11(text []byte) []byte {
	if !bytes.Contains(text, []byte("%YAML")) {
		return text
	}
	return regexp.MustCompile(`(?m)^(%YAML[ \t]+1\.)2\b`).ReplaceAll(text, []byte("${1}1"))
}

// onlyDocument returns the root of the one document in a stream that is not empty, or nil.
func (d *decoder) onlyDocument(text []byte) (root *yaml.Node) {
	for parser := yaml.NewDecoder(bytes.NewReader(text)); ; {
		var document yaml.Node
		switch err := parser.Decode(&document); {
		case errors.Is(err, io.EOF):
			return root
		case err != nil:
			d.syntaxError(err)
			return nil
		case len(document.Content) == 0 || isNull(document.Content[0]):
		case root != nil:
			d.faultf(&document, "config-syntax", "the file holds a second YAML document")
			return nil
		default:
			root = document.Content[0]
		}
	}
}

// syntaxError reports an error of the form "yaml: line 3: what".
func (d *decoder) syntaxError(err error) {
	message, at := strings.TrimPrefix(err.Error(), "yaml: "), &yaml.Node{Line: 1, Column: 1}
	if place, rest, ok := strings.Cut(message, ": "); ok {
		if line, err := strconv.Atoi(strings.TrimPrefix(place, "line ")); err == nil {
			message, at.Line = rest, line
		}
	}
	d.faultf(at, "config-syntax", "this is not YAML: %s", message)
	nbsp := slices.IndexFunc(d.lines, func(line string) bool { return strings.Contains(line, "\u00a0") })
	switch line := d.last().Location.After; {
	case strings.HasPrefix(strings.TrimLeft(line, " "), "\t"):
		d.last().Hint = "YAML is indented with spaces, not tabs"
	case strings.HasPrefix(line, "```"):
		d.last().Hint = "remove the Markdown fence around the text"
	case nbsp >= 0:
		d.last().Hint = "line " + strconv.Itoa(nbsp+1) + " has a no-break space (U+00A0), " +
			"which YAML does not take for a space"
	case strings.Contains(line, "*"):
		d.last().Hint = "a glob that starts with * needs quotes"
	}
}

func (d *decoder) locate(n *yaml.Node) diag.Location {
	at := diag.Position{File: d.name, Line: n.Line, Column: n.Column}
	if n.Line < 1 || n.Line > len(d.lines) {
		return diag.Location{Position: at}
	}
	line := d.lines[n.Line-1]
	characters := []rune(line)
	return diag.Locate(at, []byte(line), len(string(characters[:min(n.Column-1, len(characters))])))
}

func (d *decoder) faultf(n *yaml.Node, code diag.Code, format string, args ...any) {
	d.faults = append(d.faults, diag.New(diag.Unchecked, code, d.locate(n), format, args...))
}

// last returns the fault just reported, to say more about it.
func (d *decoder) last() *diag.Diagnostic { return d.faults[len(d.faults)-1] }

func isNull(n *yaml.Node) bool { return n.ShortTag() == "!!null" }

// resolve follows an alias. The format's depth is fixed, so aliases cannot send the walk round in circles.
func resolve(n *yaml.Node) *yaml.Node {
	if n.Kind == yaml.AliasNode {
		return n.Alias
	}
	return n
}

// mapping decodes a mapping, and reports whether it was free of faults.
func (d *decoder) mapping(n *yaml.Node, what string, known fields) (sound bool) {
	before, names := len(d.faults), slices.Sorted(maps.Keys(known))
	if n.Kind != yaml.MappingNode {
		d.faultf(n, "config-bad-value", "%s must be a mapping of keys to values", what)
		d.last().Expected = strings.Join(names, ", ")
		return false
	}
	seen := map[string]bool{}
	for _, pair := range d.merged(n, map[*yaml.Node]bool{}) {
		key := resolve(pair[0]).Value
		switch decode := known[key]; {
		case strings.HasPrefix(key, ".") || strings.HasPrefix(key, "x-"): // a home for anchors
		case decode == nil:
			d.faultf(pair[0], "config-unknown-key", "unknown key `%s` in %s", key, what)
			d.last().Expected = strings.Join(names, ", ")
			if meant, ok := spelling.Closest(key, maps.Keys(known)); ok {
				d.last().Hint = "did you mean `" + meant + "`?"
			}
		case seen[key]:
			d.faultf(pair[0], "config-duplicate-key", "the key `%s` is given twice", key)
		default:
			decode(resolve(pair[1]))
		}
		seen[key] = true
	}
	return len(d.faults) == before
}

// merged returns the keys and values of a mapping, and then those that its merge keys (<<) bring and it lacks.
// A mapping that has been met before has nothing to add, which also ends a cycle.
func (d *decoder) merged(n *yaml.Node, met map[*yaml.Node]bool) (pairs [][]*yaml.Node) {
	if met[n] {
		return nil
	}
	met[n] = true
	var sources []*yaml.Node
	for pair := range slices.Chunk(n.Content, 2) {
		if pair[0].ShortTag() == "!!merge" {
			d.each(func(source *yaml.Node) { sources = append(sources, source) })(resolve(pair[1]))
		} else {
			pairs = append(pairs, pair)
		}
	}
	for _, source := range sources {
		if source.Kind != yaml.MappingNode {
			d.faultf(source, "config-bad-value", "only a mapping can be merged with `<<`")
			continue
		}
		for _, pair := range d.merged(source, met) {
			sameKey := func(own []*yaml.Node) bool { return resolve(own[0]).Value == resolve(pair[0]).Value }
			if !slices.ContainsFunc(pairs, sameKey) {
				pairs = append(pairs, pair)
			}
		}
	}
	return pairs
}

// each decodes the items of a list. One item alone needs no list around it.
func (*decoder) each(item func(*yaml.Node)) func(*yaml.Node) {
	return func(n *yaml.Node) {
		if n.Kind == yaml.SequenceNode {
			for _, child := range n.Content {
				item(resolve(child))
			}
		} else if !isNull(n) {
			item(n)
		}
	}
}

func (d *decoder) value(n *yaml.Node) Value {
	if n.Kind != yaml.ScalarNode || isNull(n) || n.Value == "" {
		d.faultf(n, "config-bad-value", "expected a text here")
	}
	return Value{n.Value, d.locate(n)}
}

func (d *decoder) values(into *[]Value) func(*yaml.Node) {
	return d.each(func(n *yaml.Node) { *into = append(*into, d.value(n)) })
}

func (d *decoder) text(into *string) func(*yaml.Node) {
	return func(n *yaml.Node) { *into = d.value(n).Text }
}

func (d *decoder) oneOf(into *string, choices ...string) func(*yaml.Node) {
	return func(n *yaml.Node) {
		*into = n.Value
		if !slices.Contains(choices, n.Value) {
			d.faultf(n, "config-bad-value", "unknown value `%s`", n.Value)
			d.last().Expected = strings.Join(choices, ", ")
		}
	}
}

// whole leaves a value to the YAML library. What says what it must be.
func (d *decoder) whole(into any, what string) func(*yaml.Node) {
	return func(n *yaml.Node) {
		if n.Decode(into) != nil {
			d.faultf(n, "config-bad-value", "expected %s here", what)
		}
	}
}

func (d *decoder) flag(into *bool) func(*yaml.Node) { return d.whole(into, "true or false") }
