// Package catalog looks identifiers up in OASIS XML catalogs, version 1.1.
package catalog

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/xmlbridge/internal/uri"
)

// An Entry is one element of a catalog file.
type Entry struct {
	Kind         string // the element's name
	Key          string // the identifier, or the part of one, that it matches
	Target       string // a path or URI, already resolved against the catalog's base
	PreferSystem bool
}

// Attributes gives, for each kind of entry, the attributes that hold its key and its target.
var Attributes = map[string]struct{ Key, Target string }{
	"public":         {"publicId", "uri"},
	"system":         {"systemId", "uri"},
	"uri":            {"name", "uri"},
	"rewriteSystem":  {"systemIdStartString", "rewritePrefix"},
	"rewriteURI":     {"uriStartString", "rewritePrefix"},
	"systemSuffix":   {"systemIdSuffix", "uri"},
	"uriSuffix":      {"uriSuffix", "uri"},
	"delegatePublic": {"publicIdStartString", "catalog"},
	"delegateSystem": {"systemIdStartString", "catalog"},
	"delegateURI":    {"uriStartString", "catalog"},
	"nextCatalog":    {"", "catalog"},
}

// Incomplete is the error for a catalog of which only some entries are faulty. The others count.
type Incomplete struct{ diag.List }

// A Set is a list of catalogs, each read when it is first needed. It is safe for concurrent use.
type Set struct {
	named, all []string
	read       func(path string) ([]Entry, error)

	mutex   sync.Mutex
	files   map[string][]Entry
	skipped []error
}

// NewSet returns a set of catalogs. One that the user named must be readable;
// any other that is not counts as empty (section 8).
func NewSet(named, optional []string, read func(path string) ([]Entry, error)) *Set {
	return &Set{named: named, all: slices.Concat(named, optional), read: read, files: map[string][]Entry{}}
}

// The kinds of entry that map a system identifier, or a URI.
type kinds struct{ exact, rewrite, suffix, delegate string }

var (
	systemKinds = kinds{"system", "rewriteSystem", "systemSuffix", "delegateSystem"}
	uriKinds    = kinds{"uri", "rewriteURI", "uriSuffix", "delegateURI"}
)

type query struct {
	kinds
	public, system string
	hasSystem      bool // there is a system identifier, even if it is not looked up
}

// External returns what an external identifier maps to, or "" (section 7.1).
func (s *Set) External(public, system string) (string, error) {
	return s.resolve(query{kinds: systemKinds, public: public, system: system})
}

// Public returns what a public identifier maps to, or "". Beside a system identifier, prefer="system" hides an entry.
func (s *Set) Public(public string, hasSystem bool) (string, error) {
	return s.resolve(query{kinds: systemKinds, public: public, hasSystem: hasSystem})
}

// Skipped returns the errors of the catalogs and entries that have been passed over so far.
func (s *Set) Skipped() []error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return slices.Clone(s.skipped)
}

// URI returns what a URI maps to, or "" (section 7.2).
func (s *Set) URI(name string) (string, error) {
	return s.resolve(query{kinds: uriKinds, system: name})
}

func (s *Set) resolve(q query) (string, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for _, path := range s.named {
		if _, err := s.entries(path); err != nil {
			return "", err
		}
	}
	q.public, _ = unwrap(q.public)
	if id, ok := unwrap(q.system); ok {
		q.public, q.system = cmp.Or(q.public, id), ""
	}
	q.public, q.system = normalizePublic(q.public), normalizeURI(q.system)
	q.hasSystem = q.hasSystem || q.system != ""
	target, _ := s.search(s.all, q, map[visit]bool{})
	return target, nil
}

func (s *Set) entries(path string) ([]Entry, error) {
	if entries, ok := s.files[path]; ok {
		return entries, nil
	}
	entries, err := s.read(path)
	if partly, ok := errors.AsType[Incomplete](err); ok {
		err = partly.List
	} else if err != nil && slices.Contains(s.named, path) {
		return nil, err
	}
	if err != nil {
		s.skipped = append(s.skipped, err)
	}
	for i, e := range entries {
		if e.Kind == "public" || e.Kind == "delegatePublic" {
			entries[i].Key = normalizePublic(e.Key)
		} else {
			entries[i].Key = normalizeURI(e.Key)
		}
	}
	s.files[path] = entries
	return entries, nil
}

// A visit is a query put to a catalog. Catalogs may name each other in a circle.
type visit struct {
	path string
	query
}

// search consults catalogs in order. It is done once one answers or delegates.
func (s *Set) search(paths []string, q query, seen map[visit]bool) (target string, done bool) {
	for _, path := range paths {
		if seen[visit{path, q}] {
			continue
		}
		seen[visit{path, q}] = true
		entries, _ := s.entries(path) // the catalogs that must be readable have been read
		target, done = s.searchOne(entries, q, seen)
		if done {
			break
		}
	}
	return target, done
}

func (s *Set) searchOne(entries []Entry, q query, seen map[visit]bool) (target string, done bool) {
	matches := func(kind, id string, test func(id, key string) bool) []Entry {
		var found []Entry
		for _, e := range entries {
			ignored := e.PreferSystem && q.hasSystem && (kind == "public" || kind == "delegatePublic")
			if e.Kind == kind && id != "" && !ignored && test(id, e.Key) {
				found = append(found, e)
			}
		}
		slices.SortStableFunc(found, func(a, b Entry) int { return len(b.Key) - len(a.Key) })
		return found
	}
	equal := func(id, key string) bool { return id == key }
	if m := matches(q.exact, q.system, equal); m != nil {
		return m[0].Target, true
	}
	if m := matches(q.rewrite, q.system, strings.HasPrefix); m != nil {
		return rewrite(m[0].Target, q.system[len(m[0].Key):]), true
	}
	if m := matches(q.suffix, q.system, strings.HasSuffix); m != nil {
		return m[0].Target, true
	}
	if m := matches(q.delegate, q.system, strings.HasPrefix); m != nil {
		target, _ = s.search(targets(m), query{q.kinds, "", q.system, true}, seen)
		return target, true
	}
	if m := matches("public", q.public, equal); m != nil {
		return m[0].Target, true
	}
	if m := matches("delegatePublic", q.public, strings.HasPrefix); m != nil {
		target, _ = s.search(targets(m), query{q.kinds, q.public, "", false}, seen)
		return target, true
	}
	return s.search(targets(matches("nextCatalog", "any", strings.HasPrefix)), q, seen)
}

func targets(entries []Entry) []string {
	return lists.Map(entries, func(e Entry) string { return e.Target })
}

// rewrite puts a prefix before the rest of an identifier, which must not climb out from under it.
func rewrite(prefix, rest string) string {
	if uri.IsRemote(prefix) {
		return prefix + rest
	}
	path := uri.Join("", "./"+rest)
	if strings.HasPrefix(path, "..") {
		return ""
	}
	if strings.HasPrefix(rest, "/") {
		return uri.Join(prefix+"/", "."+rest)
	}
	return uri.Join(prefix, "./"+strings.ReplaceAll(prefix[strings.LastIndexAny(prefix, `/\`)+1:], "%", "%25")+rest)
}

// normalizePublic collapses white space (section 6.2).
func normalizePublic(id string) string { return strings.Join(strings.Fields(id), " ") }

// normalizeURI escapes the bytes that a URI may not hold (section 6.3).
func normalizeURI(id string) string {
	var b strings.Builder
	for _, c := range []byte(id) {
		if c <= ' ' || c >= 0x7F || strings.IndexByte("\"<>\\^`{|}", c) >= 0 {
			fmt.Fprintf(&b, "%%%02X", c)
		} else {
			b.WriteByte(c)
		}
	}
	return b.String()
}

// unwrap returns the public identifier that a URN spells, or else id itself (section 6.4).
func unwrap(id string) (public string, wasURN bool) {
	rest, ok := strings.CutPrefix(id, "urn:publicid:")
	if !ok {
		return id, false
	}
	return strings.NewReplacer("+", " ", ":", "//", ";", "::", "%2B", "+", "%3A", ":", "%2F", "/",
		"%3B", ";", "%27", "'", "%3F", "?", "%23", "#", "%25", "%").Replace(rest), true
}
