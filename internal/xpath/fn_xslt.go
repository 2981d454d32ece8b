package xpath

import (
	"strings"

	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/internal/xpath/xdm"
)

// xsltFunctions are those that XSLT adds to XPath, as far as rules use them.
func xsltFunctions() table {
	t := table{
		"current":  fixed(0, current).using(onCurrent),
		"key":      fixed(3, key).orElse(contextRoot).using(onRun),
		"document": fixed(1, document).upTo(2).using(onRun),
		"generate-id": fixed(1, fn1(node(optionalNode), text, func(n *xdm.Node) string {
			if n == nil {
				return ""
			}
			return n.ID()
		})).orElse(contextItem),
		"format-number": fixed(2, fn2(number, oneString, text, formatNumber)),
	}
	for name, b := range t {
		b.isXSLT = true
		t[name] = b
	}
	return t
}

func current(f *form) code {
	return optional(func(r *Run) xdm.Item {
		if r.current == nil {
			panic(r.fail(f.Expr, "XTDE1360", "there is no current item"))
		}
		return r.current
	})
}

// document resolves a reference that is a node against that node's base, and any other against the rules'.
func document(f *form) code {
	references, baseNode := items(f, 0), or(node(oneNode), nil)(f, 1)
	return nodes(func(r *Run) (found xdm.Seq) {
		given := baseNode(r)
		for _, reference := range references(r) {
			base := f.Source.Base
			own, _ := reference.(*xdm.Node)
			for _, n := range []*xdm.Node{own, given} {
				if n != nil && n.Source().Exists() {
					base = n.Source().Base()
				}
			}
			found = append(found, r.document(f.Expr, reference.String(), base))
		}
		return xdm.InOrder(found)
	})
}

type keyInTree struct {
	name xmlname.Name
	root *xdm.Node
}

// A keyIndex lists the entries of a key by the hashes of their values. It is nil while it is being built.
type keyIndex map[string][]keyEntry

type keyEntry struct {
	value xdm.Item
	node  *xdm.Node
}

func key(f *form) code {
	written, values, within := oneString(f, 0), atoms(f, 1), node(oneNode)(f, 2)
	return nodes(func(r *Run) (found xdm.Seq) {
		name, top := f.resolve(written(r), "XTDE1260"), within(r)
		index := f.index(r, keyInTree{name.Name, top.Root()})
		for _, value := range values(r) {
			value = f.keyValue(value)
			for _, entry := range index[xdm.Hash(value)] {
				isWithin := xdm.Order(top, entry.node) <= 0 && xdm.Order(entry.node, top.At(top.Size()-1)) <= 0
				if isWithin && xdm.Same(entry.value, value) {
					found = append(found, entry.node)
				}
			}
		}
		return xdm.InOrder(found)
	})
}

// resolve reads the name of a key or an attribute, to which no default namespace applies.
func (f *form) resolve(written, code string) xdm.QName {
	name := xdm.Resolve(written, f.Source.Prefixes, code)
	if name.Prefix == "" {
		name.Space = ""
	}
	return name
}

// keyValue returns what a key compares, which in XSLT 1.0 is always a string.
func (f *form) keyValue(x xdm.Item) xdm.Item {
	if f.Source.Compatible {
		return xdm.String(x.String())
	}
	return x
}

func (f *form) index(r *Run, k keyInTree) keyIndex {
	index, started := r.keys[k]
	switch {
	case index != nil:
		return index
	case started:
		panic(r.fail(f.Expr, "XTDE0640", "the key `%s` is defined in terms of itself", k.name))
	case f.scope.Keys[k.name] == nil:
		panic(r.fail(f.Expr, "XTDE1260", "there is no key `%s`", k.name))
	case r.keys == nil:
		r.keys = map[keyInTree]keyIndex{}
	}
	r.keys[k] = nil
	defer func(before activation) {
		r.activation = before
		if r.keys[k] == nil {
			delete(r.keys, k)
		}
	}(r.activation)
	index = keyIndex{}
	for _, definition := range f.scope.Keys[k.name] {
		for i := range k.root.Size() {
			if n := k.root.At(i); r.matches(definition.match, n) {
				f.enter(index, n, r.call(f.Expr, definition.scope, definition.use, n))
			}
		}
	}
	r.keys[k] = index
	return index
}

func (f *form) enter(index keyIndex, n *xdm.Node, values xdm.Seq) {
	for _, value := range xdm.Atomize(values) {
		value = f.keyValue(value)
		hash := xdm.Hash(value)
		index[hash] = append(index[hash], keyEntry{value, n})
	}
}

// formatNumber follows XSLT 2.0, §16.4, with the default decimal format.
func formatNumber(x xdm.Item, picture string) string {
	if x == nil || xdm.IsNaN(x) {
		return "NaN"
	}
	positive, negative, hasTwo := strings.Cut(picture, ";")
	picture = positive
	if isNegative := strings.HasPrefix(x.String(), "-"); isNegative && hasTwo {
		picture = negative
	} else if isNegative {
		picture = "-" + positive
	}
	const active = "0#.,"
	from, to := strings.IndexAny(picture, active), strings.LastIndexAny(picture, active)+1
	if !strings.ContainsAny(picture, "0#") || strings.Trim(picture[from:to], active) != "" {
		panic(xdm.Errorf("XTDE1310", "%q is not a picture of a number", picture))
	}
	x = xdm.Abs(x)
	if strings.Contains(picture, "%") {
		x = xdm.Calculate(xdm.Multiply, x, xdm.Int(100))
	} else if strings.Contains(picture, "‰") {
		x = xdm.Calculate(xdm.Multiply, x, xdm.Int(1000))
	}
	if x.String() == "INF" {
		return picture[:from] + "Infinity" + picture[to:]
	}
	return picture[:from] + formatDigits(xdm.Shortest(x), picture[from:to]) + picture[to:]
}

func formatDigits(x xdm.Item, picture string) string {
	wholePicture, fractionPicture, hasPoint := strings.Cut(picture, ".")
	places := len(fractionPicture) - strings.Count(fractionPicture, ",")
	whole, fraction, _ := strings.Cut(xdm.Round(x, places, xdm.HalfToEven).String(), ".")
	zeros := func(picture, digits string) string {
		return strings.Repeat("0", max(strings.Count(picture, "0")-len(digits), 0))
	}
	fraction += zeros(fractionPicture, fraction)
	if hasPoint && fraction != "" {
		whole = strings.TrimPrefix(whole, "0")
	}
	whole = zeros(wholePicture, whole) + whole
	if comma := strings.LastIndexByte(wholePicture, ','); 0 <= comma && comma < len(wholePicture)-1 {
		group := len(wholePicture) - comma - 1
		for at := len(whole) - group; at > 0; at -= group {
			whole = whole[:at] + "," + whole[at:]
		}
	}
	return strings.TrimSuffix(whole+"."+fraction, ".")
}
