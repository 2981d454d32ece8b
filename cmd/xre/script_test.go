package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

var update = flag.Bool("update", false, "rewrite the expected output in scripts and in the manual")

// repository is the root of the checkout, seen from this package.
const repository = "../.."

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"xre": main})
}

// TestScripts runs testdata/FOLDER/NAME.txtar as the subtest FOLDER/NAME.
// Scripts find the shipped examples at $EXAMPLES.
func TestScripts(t *testing.T) {
	root, err := filepath.Abs(repository)
	if err != nil {
		t.Fatal(err)
	}
	err = filepath.WalkDir(filepath.Join(root, "testdata"), func(dir string, entry os.DirEntry, err error) error {
		if err != nil || !entry.IsDir() {
			return err
		}
		if scripts, _ := filepath.Glob(filepath.Join(dir, "*.txtar")); len(scripts) > 0 {
			t.Run(entry.Name(), func(t *testing.T) { runScripts(t, root, scripts) })
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

func runScripts(t *testing.T, root string, scripts []string) {
	testscript.Run(t, testscript.Params{
		Files:         scripts,
		UpdateScripts: *update,
		Cmds:          map[string]func(*testscript.TestScript, bool, []string){"exits": exits},
		Condition:     fileExists,
		Setup: func(env *testscript.Env) error {
			env.Setenv("EXAMPLES", filepath.Join(root, "examples"))
			env.Setenv("REPOSITORY", root)
			env.Setenv("XML_CATALOG_FILES", "") // keeps the system catalog out
			return nil
		},
	})
}

// fileExists is the script condition "[file:PATH]".
func fileExists(condition string) (bool, error) {
	path, isFile := strings.CutPrefix(condition, "file:")
	if !isFile {
		return false, fmt.Errorf("unknown condition %q", condition)
	}
	_, err := os.Stat(path)
	return err == nil, nil
}

// exits is the script command "exits CODE PROGRAM ARG...".
func exits(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: exits CODE PROGRAM ARG...")
	}
	want, err := strconv.Atoi(args[0])
	ts.Check(err)
	got, err := exitCode(ts.Exec(args[1], args[2:]...))
	ts.Check(err)
	if got != want {
		ts.Fatalf("exit code %d, want %d", got, want)
	}
}

func exitCode(err error) (int, error) {
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return exit.ExitCode(), nil
	}
	return 0, err
}
