package gitfs

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

// git runs a command on r's repository.
func (r *Revision) git(ctx context.Context, input string, args ...string) ([]byte, error) {
	cmd := exec.CommandContext(ctx, "git", args...)
	cmd.Dir, cmd.Stdin = r.top, strings.NewReader(input)
	if r.gitDir != "" {
		// No command reads the work tree, but git would try to enter the one that is configured.
		cmd.Dir, cmd.Args = "", slices.Insert(cmd.Args, 1, "--git-dir", r.gitDir, "--work-tree", ".")
	}
	// A partial clone would otherwise fetch what it lacks, and xre opens no connection.
	cmd.Env = slices.Concat(fromAnyFolder(cmd.Environ()), r.env, []string{"GIT_NO_LAZY_FETCH=1"})
	out, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		reason, _, _ := strings.Cut(string(exit.Stderr), "\n")
		return nil, fmt.Errorf("git: %s", strings.TrimPrefix(reason, "fatal: "))
	}
	return out, err
}

// git runs a command on the repository that holds a folder.
func git(ctx context.Context, dir string, args ...string) ([]byte, error) {
	return (&Revision{top: dir}).git(ctx, "", args...)
}

// fromAnyFolder makes an environment mean the same to git wherever it runs. A hook is given GIT_DIR, with which
// alone git takes the current folder for the top of the work tree, and a GIT_INDEX_FILE that is relative to that top.
func fromAnyFolder(environment []string) (kept []string) {
	for _, setting := range environment {
		switch name, value, _ := strings.Cut(setting, "="); {
		case name == "GIT_INDEX_FILE", name == "GIT_DIR" && os.Getenv("GIT_WORK_TREE") == "":
		case name == "GIT_DIR", name == "GIT_WORK_TREE":
			path, _ := filepath.Abs(value)
			kept = append(kept, name+"="+path)
		default:
			kept = append(kept, setting)
		}
	}
	return kept
}

// line returns the path that git has printed.
func line(output []byte) string { return filepath.FromSlash(strings.TrimSuffix(string(output), "\n")) }

// nulSeparated returns the fields that git has printed under -z.
func nulSeparated(output []byte) []string {
	return strings.FieldsFunc(string(output), func(r rune) bool { return r == 0 })
}
