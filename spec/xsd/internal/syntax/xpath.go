package syntax

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/xre/xre/retype"
)

// xpathToken matches one token of the XPath subset. Names are checked later.
var xpathToken = sync.OnceValue(func() *regexp.Regexp {
	const name = `[^\s/|@:*.()\[\]][^\s/|@:*()\[\]]*`
	return regexp.MustCompile(`//|::|` + name + `(?::(?:\*|` + name + `))?|\S`)
})

// ParseXPath returns the alternatives in the xpath attribute of an xs:selector or xs:field (§3.11.6).
// An element with no prefix is in the namespace unprefixed.
func ParseXPath(n *Node, unprefixed string) ([]retype.Path, error) {
	p := pathParser{n, unprefixed, xpathToken().FindAllString(n.Value("xpath"), -1)}
	var paths []retype.Path
	for more := true; more; more = p.take("|") {
		path, err := p.path()
		if err != nil {
			return nil, err
		}
		paths = append(paths, path)
	}
	if len(p.tokens) > 0 {
		return nil, p.unexpected()
	}
	return paths, nil
}

type pathParser struct {
	node       *Node
	unprefixed string
	tokens     []string
}

// take consumes the given tokens if they all come next.
func (p *pathParser) take(tokens ...string) bool {
	if len(p.tokens) < len(tokens) || !slices.Equal(p.tokens[:len(tokens)], tokens) {
		return false
	}
	p.tokens = p.tokens[len(tokens):]
	return true
}

func (p *pathParser) unexpected() error {
	switch {
	case len(p.tokens) == 0:
		return errors.New("a step is missing at its end")
	case p.tokens[0] == "//":
		return errors.New(`"//" may only stand in a leading ".//"`)
	}
	return fmt.Errorf("%q is not allowed there", p.tokens[0])
}

func (p *pathParser) path() (path retype.Path, err error) {
	path.Deep = p.take(".", "//")
	for more := true; more; more = p.take("/") {
		if p.take("@") || p.take("attribute", "::") {
			if p.node.Kind == "selector" {
				return path, errors.New("a selector selects elements, not attributes")
			}
			path.Attribute, err = p.nameTest("")
			return path, err
		}
		if p.take(".") {
			continue
		}
		p.take("child", "::")
		step, err := p.nameTest(p.unprefixed)
		if err != nil {
			return path, err
		}
		path.Steps = append(path.Steps, step)
	}
	return path, nil
}

func (p *pathParser) nameTest(unprefixed string) (retype.NameClass, error) {
	if p.take("*") {
		return retype.AnyName(), nil
	}
	if len(p.tokens) == 0 {
		return retype.NameClass{}, p.unexpected()
	}
	token := p.tokens[0]
	prefix, local, prefixed := strings.Cut(token, ":")
	if !is("NCName", prefix) || prefixed && local != "*" && !is("NCName", local) {
		return retype.NameClass{}, p.unexpected()
	}
	p.tokens = p.tokens[1:]
	name, declared := p.node.Resolve(token)
	switch {
	case !declared:
		return retype.NameClass{}, fmt.Errorf("the prefix %q is not declared", prefix)
	case !prefixed:
		name.Space = unprefixed // XPath ignores the default namespace
	case local == "*":
		return retype.InSpace(name.Space), nil
	}
	return retype.Named(name), nil
}
