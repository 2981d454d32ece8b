package xre_test

import (
	"go/build"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const (
	module       = "github.com/xre/xre"
	architecture = "docs/architecture.md"
)

// layers reads the map of packages. It gives each path the number of the heading that its row stands under.
func layers(t *testing.T) map[string]int {
	page, err := os.ReadFile(architecture)
	if err != nil {
		t.Fatal(err)
	}
	_, packages, _ := strings.Cut(strings.ReplaceAll(string(page), "\r", ""), "\n## Packages\n")
	packages, _, _ = strings.Cut(packages, "\n## ")
	layerOf, row := map[string]int{}, regexp.MustCompile("(?m)^\\| `([^`]+)`")
	for layer, table := range strings.Split(packages, "\n### ") {
		for _, path := range row.FindAllStringSubmatch(table, -1) {
			layerOf[path[1]] = layer
		}
	}
	return layerOf
}

// imports returns what each package of this module imports, its tests aside.
func imports(t *testing.T) map[string][]string {
	all := map[string][]string{}
	err := filepath.WalkDir(".", func(dir string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.IsDir() {
			return err
		}
		_, noModule := os.Stat(filepath.Join(dir, "go.mod"))
		if dir != "." && (noModule == nil || entry.Name() == "testdata" || entry.Name()[0] == '.') {
			return filepath.SkipDir
		}
		if p, _ := build.ImportDir(dir, 0); len(p.GoFiles)+len(p.CgoFiles) > 0 {
			all[filepath.ToSlash(dir)] = p.Imports
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return all
}

func TestEveryPackageIsOnTheMap(t *testing.T) {
	layerOf, packages := layers(t), imports(t)
	for path := range packages {
		if layerOf[path] == 0 {
			t.Errorf("add a row for `%s` to %s", path, architecture)
		}
	}
	for path := range layerOf {
		if _, exists := packages[path]; !exists {
			t.Errorf("%s lists `%s`, which is no package", architecture, path)
		}
	}
}

func TestImportsRunOneWay(t *testing.T) {
	layerOf := layers(t)
	for path, imported := range imports(t) {
		if slices.Contains(imported, "C") {
			t.Errorf("%s uses cgo", path)
		}
		for _, other := range imported {
			rest, isOurs := strings.CutPrefix(other, module)
			if layer := layerOf[filepath.ToSlash(filepath.Clean("."+rest))]; isOurs && 0 < layer && layer < layerOf[path] {
				t.Errorf("%s imports %s, which is above it in %s", path, other, architecture)
			}
		}
	}
}
