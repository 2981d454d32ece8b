package diag

import (
	"bytes"
	"encoding/json"
	"go/ast"
	"go/constant"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"
)

// TestTheManualListsEveryCode holds docs/diagnostics.md against every constant of type Code in the module.
func TestTheManualListsEveryCode(t *testing.T) {
	if testing.Short() {
		t.Skip("it type-checks every package")
	}
	page, err := os.ReadFile("../docs/diagnostics.md")
	if err != nil {
		t.Fatal(err)
	}
	used, listed := codesInSource(t), map[string]bool{}
	// The last cell of a row is the meaning, and those before it hold codes.
	for _, cells := range regexp.MustCompile("(?m)^\\| `.*` \\| ").FindAllString(string(page), -1) {
		for _, code := range strings.FieldsFunc(cells, func(r rune) bool { return strings.ContainsRune("|`, ", r) }) {
			if _, ok := used[code]; !ok {
				t.Errorf("docs/diagnostics.md lists %s, which nothing reports", code)
			}
			listed[code] = true
		}
	}
	for code, at := range used {
		if !listed[code] {
			t.Errorf("%s: add %s to docs/diagnostics.md", at, code)
		}
	}
}

type listedPackage struct {
	ImportPath, Dir, Export string
	GoFiles                 []string
	DepOnly                 bool
}

func listPackages(t *testing.T) map[string]listedPackage {
	out, err := exec.Command("go", "list", "-pgo=off", "-export", "-deps", "-json=ImportPath,Dir,Export,GoFiles,DepOnly", "../...").Output()
	if err != nil {
		t.Fatal(err)
	}
	packages := map[string]listedPackage{}
	for d := json.NewDecoder(bytes.NewReader(out)); d.More(); {
		var p listedPackage
		if err := d.Decode(&p); err != nil {
			t.Fatal(err)
		}
		packages[p.ImportPath] = p
	}
	return packages
}

// codesInSource returns each code with a place that mentions it.
func codesInSource(t *testing.T) map[string]token.Position {
	packages, positions := listPackages(t), token.NewFileSet()
	config := types.Config{Importer: importer.ForCompiler(positions, "gc", func(path string) (io.ReadCloser, error) { return os.Open(packages[path].Export) })}
	info := &types.Info{Types: map[ast.Expr]types.TypeAndValue{}}
	for _, p := range packages {
		if p.DepOnly {
			continue
		}
		var files []*ast.File
		for _, name := range p.GoFiles {
			file, err := parser.ParseFile(positions, filepath.Join(p.Dir, name), nil, parser.SkipObjectResolution)
			if err != nil {
				t.Fatal(err)
			}
			files = append(files, file)
		}
		if _, err := config.Check(p.ImportPath, positions, files, info); err != nil {
			t.Fatal(err)
		}
	}
	codes := map[string]token.Position{}
	for expr, e := range info.Types {
		if e.Value != nil && e.Type.String() == reflect.TypeFor[Code]().PkgPath()+".Code" && constant.StringVal(e.Value) != "" {
			codes[constant.StringVal(e.Value)] = positions.Position(expr.Pos())
		}
	}
	return codes
}
