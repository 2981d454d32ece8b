package uri

import (
	"path/filepath"
	"testing"
)

func TestJoin(t *testing.T) {
	for _, c := range [][3]string{
		{"a/b.xsd", "../c%20d.xsd#f", "c d.xsd"}, {"a/b.xsd", `sub\100%.xsd`, "a/sub/100%.xsd"}, {"a/b", "", "a/b"}, {"a/b", "c/", "a/c/"},
		{"a/b", "file:///x/y", "/x/y"}, {"a/b", "file://host/y", "file://host/y"}, {"a/b", "//host/y", "file://host/y"},
		{"http://h/a/b", "../c", "http://h/c"}, {"a/b", "urn:x:y", "urn:x:y"},
	} {
		if got := filepath.ToSlash(Join(c[0], c[1])); got != c[2] {
			t.Errorf("Join(%q, %q) = %q, want %q", c[0], c[1], got, c[2])
		}
	}
}
