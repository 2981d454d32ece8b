package survey

import (
	"path"
	"strings"
)

// patterns returns a function that gives the widest glob for a file that takes in
// only files checked in the same way, so that files added later are checked too.
func patterns(files []string, hows map[string]how) func(file string) string {
	last, mixed, size := map[string]how{}, map[string]bool{}, map[string]int{}
	for _, file := range files {
		for _, glob := range globs(file) {
			mixed[glob] = mixed[glob] || size[glob] > 0 && last[glob] != hows[file]
			last[glob] = hows[file]
			size[glob]++
		}
	}
	return func(file string) string {
		best, most := file, 0
		if !strings.Contains(file, "/") {
			most = 1 // a file alone at the top, such as pom.xml, is not the first of a kind
		}
		for _, glob := range globs(file) {
			if !mixed[glob] && size[glob] > most {
				best, most = glob, size[glob]
			}
		}
		return best
	}
}

// globs returns the globs that match a file, narrowest first. None ranges over the whole
// project, which would take in hidden folders and build output.
func globs(file string) []string {
	dir, extension := path.Dir(file), path.Ext(file)
	if extension == "" || strings.ContainsAny(file, `*?[]{}\`) {
		return nil
	}
	all := []string{path.Join(dir, "*"+extension)}
	for ; dir != "."; dir = path.Dir(dir) {
		all = append(all, dir+"/**/*"+extension)
	}
	return all
}
