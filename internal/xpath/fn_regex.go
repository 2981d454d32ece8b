package xpath

import (
	"github.com/xre/xre/internal/base/cache"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/xpath/xdm"
	"github.com/xre/xre/internal/xpath/xpregex"
)

func regexFunctions() table {
	pattern := regexWithFlagsAt(2)
	return table{
		"matches": fixed(2, fn2(optionalString, pattern, boolean, func(s string, re *xpregex.Regex) bool {
			return re.Matches(s)
		})).upTo(3),
		"tokenize": fixed(2, tokenize).upTo(3),
		"replace":  fixed(3, replace).upTo(4),
	}
}

// regexWithFlagsAt is a parameter that is a pattern. Each call keeps the last few that it has compiled.
func regexWithFlagsAt(flagsAt int) param[*xpregex.Regex] {
	return func(f *form, i int) func(*Run) *xpregex.Regex {
		pattern, flags := oneString(f, i), or(oneString, "")(f, flagsAt)
		var known cache.Cache[[2]string, *xpregex.Regex]
		return func(r *Run) *xpregex.Regex {
			key := [2]string{pattern(r), flags(r)}
			r.at = f.Args[i]
			re, _ := known.Get(key, func() (*xpregex.Regex, error) { return xpregex.Compile(key[0], key[1]), nil })
			return re // a fault is a panic, each time
		}
	}
}

func tokenize(f *form) code {
	return fn2(optionalString, regexWithFlagsAt(2), sequence, func(s string, re *xpregex.Regex) xdm.Seq {
		return lists.Map(re.Split(s), xdm.String)
	})(f)
}

func replace(f *form) code {
	input, pattern, replacement := optionalString(f, 0), regexWithFlagsAt(3)(f, 1), oneString(f, 2)
	return text(func(r *Run) string {
		s, re, template := input(r), pattern(r), replacement(r)
		r.at = f.Expr
		return re.Replace(s, template, func(bytes int) { r.build(f.Expr, bytes+bytesPerStep) })
	})
}
