package transform_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/xre/xre/internal/corpus"
	"github.com/xre/xre/transform"
)

// TestStreams runs testdata/stream. To hold a document whole changes no result, so each case also says how it was read.
// After its name, `edit` and `match` say what kind of program it has, and `indent` is that option.
// ␍ stands for a carriage return.
func TestStreams(t *testing.T) {
	corpus.Runs(t, "testdata/stream/*.txtar", func(t *testing.T, r corpus.Run) string {
		kind := programComparison
		if slices.Contains(r.Words, "edit") {
			kind = editComparison
		} else if slices.Contains(r.Words, "match") {
			kind = patternComparison
		}
		o := transform.RunOptions{Indent: slices.Contains(r.Words, "indent"), Jobs: 1, Stats: new(transform.Stats)}
		tree, stream := kind(t, r.Program)(strings.ReplaceAll(r.Input, "␍", "\r"), o, 1)
		if tree != stream {
			t.Errorf("as a tree it gives\n%s", tree)
		}
		how := fmt.Sprintf("in %d pieces", o.Stats.Pieces)
		if o.Stats.NotStreamed != "" {
			how = "whole: " + o.Stats.NotStreamed
		}
		return strings.ReplaceAll(strings.TrimSpace(stream), "\r", "␍") + "\n" + how
	})
}
