package printer

import (
	"cmp"
	"strconv"
	"strings"
	"unicode"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/xmlbridge"
)

// A decl is a type declaration.
type decl struct {
	name, doc string
	term      *retype.Term
	body      *expr

	original string     // its name in the schema, if it is from one
	place    diag.Place // likewise
	sameAs   *decl      // the schema's first name for the term, which has the body

	mentioned bool
	notes     map[xmlbridge.Name]string // what the schema says of the attributes in it
}

func (d *decl) primary() *decl { return cmp.Or(d.sameAs, d) }

// isTextType reports whether d is a text type that bears d's name, and is not merely equal to one.
func (d *decl) isTextType() bool {
	if d.term.Op() != retype.OpText {
		return false
	}
	name := d.term.Text().Name()
	isQualified := strings.HasSuffix(d.original, "."+name) || strings.HasSuffix(name, ":"+d.original)
	return name != "" && (name == d.original || isQualified)
}

// A scope holds the names of types.
type scope struct {
	decls  []*decl // from the schemas
	byTerm map[*retype.Term][]*decl
	byName map[xmlbridge.Name]*decl
	byText map[[2]string]*decl // by name and key
	groups map[groupKey][]group
	taken  map[string]int
}

// newScope declares the named types of some schemas. For a file, it makes their names
// fit the language, and declares global elements too.
func newScope(schemas []*retype.Schema, forFile bool) *scope {
	s := &scope{
		byTerm: map[*retype.Term][]*decl{}, byName: map[xmlbridge.Name]*decl{}, byText: map[[2]string]*decl{},
		groups: map[groupKey][]group{}, taken: map[string]int{},
	}
	for _, builtin := range strings.Fields("Any Never String Char Int Decimal Bool Date") {
		s.taken[builtin] = 1
	}
	for _, schema := range schemas {
		for _, def := range schema.Types {
			d := &decl{name: def.Name.Local, original: def.Name.Local, doc: def.Doc, place: def.Place, term: def.Term()}
			s.byName[def.Name] = cmp.Or(s.byName[def.Name], d)
			s.add(d)
		}
	}
	if forFile {
		s.rename()
		for _, schema := range schemas {
			s.addGlobals(schema)
		}
	}
	return s
}

// rename makes the schemas' names fit the language. Those that already do are kept.
func (s *scope) rename() {
	for _, fits := range []bool{true, false} {
		for _, d := range s.decls {
			if fits == (typeName(d.original) == d.original) {
				d.name = s.fresh(d.original, "Type")
			}
		}
	}
}

// addGlobals gives one name to all the definitions of each global element.
func (s *scope) addGlobals(schema *retype.Schema) {
	byNames := lists.GroupBy(schema.Globals, func(t *retype.Term) string { return t.Names().Key() })
	for _, t := range schema.Globals {
		name, single := t.Names().Single()
		if all := byNames[t.Names().Key()]; single && all[0] == t {
			fresh, term := s.fresh(name.Local, "Element"), schema.Store.Choice(all...)
			s.add(&decl{name: fresh, original: name.Local, place: t.Element().Place, term: term})
		}
	}
}

func (s *scope) add(d *decl) {
	s.decls = append(s.decls, d)
	switch t := d.term; {
	case t == retype.Empty, t == retype.Never, t.Op() == retype.OpSeq && isAny(t),
		t.Op() == retype.OpText && !d.isTextType():
		// These are better known by their own spelling.
	case s.byTerm[t] != nil:
		d.sameAs, s.byTerm[t] = s.byTerm[t][0], append(s.byTerm[t], d)
	default:
		s.byTerm[t] = []*decl{d}
		s.addGroup(t)
		if t.Op() == retype.OpText {
			s.byText[[2]string{t.Text().Name(), t.Text().Key()}] = d
		}
	}
}

func (s *scope) textDecl(t *datatype.Type) *decl { return s.byText[[2]string{t.Name(), t.Key()}] }

// fresh returns an unused type name that is like name. It tries the suffix before a number.
func (s *scope) fresh(name, suffix string) string {
	name = typeName(name)
	if s.taken[name] > 0 && !strings.HasSuffix(name, suffix) {
		name += suffix
	}
	candidate := name
	for s.taken[candidate] > 0 {
		s.taken[name]++
		candidate = name + strconv.Itoa(s.taken[name])
	}
	s.taken[candidate] = 1
	return candidate
}

// typeName turns "db.info-title" into "DbInfoTitle".
func typeName(name string) string {
	var b strings.Builder
	startsWord := true
	for _, r := range name {
		switch {
		case r == '-' || r == '.' || r == '_' && startsWord || !xmlbridge.IsNCName("a"+string(r)):
			startsWord = true
		case startsWord:
			r, startsWord = unicode.ToUpper(r), false
			if b.Len() == 0 && !unicode.IsUpper(r) {
				b.WriteString("T")
			}
			fallthrough
		default:
			b.WriteRune(r)
		}
	}
	return cmp.Or(b.String(), "T")
}

// closest picks, among names for one type, the one that starts with most of the words
// in the name of the declaration that uses it: that is likely the one its author wrote.
func closest(decls []*decl, user *decl) *decl {
	best, most := decls[0], 0
	for _, d := range decls {
		if n := commonWords(d.name, user.name); n > most && d != user {
			best, most = d, n
		}
	}
	return best
}

// commonWords counts the words, each starting with a capital, that two type names both start with.
func commonWords(a, b string) (n int) {
	endsWord := func(name string, i int) bool { return i == len(name) || 'A' <= name[i] && name[i] <= 'Z' }
	for i := 0; i < len(a) && i < len(b) && a[i] == b[i]; i++ {
		if endsWord(a, i+1) && endsWord(b, i+1) {
			n++
		}
	}
	return n
}
