package memo

import (
	"regexp"
	"sync"
)

// Regexp returns a function that compiles a pattern on first use. In a package's variable, that spares
// each run of the command the time to compile those that it has no use for.
func Regexp(pattern string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
}
