package report

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestDiff(t *testing.T) {
	var got strings.Builder
	WriteDiff(&got, "my f.xml", []byte("1\n2\n3\n4\n5\n6\n7\n8\n9\n10"), []byte("1\ntwo\n3\n4\n5\n6\n7\n8\n9\n10\n"))
	want := "--- a/my f.xml\t\n+++ b/my f.xml\t\n" +
		"@@ -1,5 +1,5 @@\n 1\n-2\n+two\n 3\n 4\n 5\n" +
		"@@ -7,4 +7,4 @@\n 7\n 8\n 9\n-10\n\\ No newline at end of file\n+10\n"
	if diff := cmp.Diff(want, got.String()); diff != "" {
		t.Error(diff)
	}
	if got := diffHeader("a/", "x\ny"); got != `"a/x\012y"` {
		t.Errorf("got %s", got)
	}
}
