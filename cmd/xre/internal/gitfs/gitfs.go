// Package gitfs reads the files of a git revision without checking it out.
package gitfs

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/xre/xre/diag"
)

// A Revision is the disk as it was at one commit of a repository.
type Revision struct {
	top    string // the root of the work tree
	commit string
}

// Resolve finds a revision, such as "origin/main", in the repository that holds dir.
func Resolve(ctx context.Context, dir, revision string) (*Revision, error) {
	top, err := git(ctx, dir, "", "rev-parse", "--show-toplevel")
	if err != nil {
		return nil, diag.New(diag.Unchecked, "git-failed", diag.Location{}, "cannot read revision %q: %v", revision, err).
			WithHint("to compare two files, name both of them")
	}
	r := &Revision{top: filepath.FromSlash(strings.TrimSuffix(string(top), "\n"))}
	// --end-of-options keeps a revision that starts with a dash from being an option.
	commit, err := git(ctx, r.top, "", "rev-parse", "--verify", "--quiet", "--end-of-options", revision+"^{commit}")
	if r.commit = strings.TrimSpace(string(commit)); err != nil || strings.HasPrefix(r.commit, "^") {
		return nil, r.unknown(ctx, revision)
	}
	return r, nil
}

func (r *Revision) unknown(ctx context.Context, revision string) *diag.Diagnostic {
	d := diag.New(diag.Unchecked, "unknown-revision", diag.Location{}, "git knows no revision %q", revision)
	if shallow, _ := git(ctx, r.top, "", "rev-parse", "--is-shallow-repository"); string(shallow) == "true\n" {
		return d.WithHint("this is a shallow clone; fetch its history with `git fetch --unshallow --tags origin '+refs/heads/*:refs/remotes/origin/*'`, " +
			"or set `fetch-depth: 0` on GitHub or `GIT_DEPTH: 0` on GitLab")
	}
	return d.WithHint("`git branch --all` and `git tag` list the names; a remote branch may need `git fetch` first")
}

// ReadFile returns a file as it was at the revision. A file outside the repository is read from the disk.
func (r *Revision) ReadFile(ctx context.Context, path string) ([]byte, error) {
	name, inside := r.name(path)
	if !inside {
		return os.ReadFile(path)
	}
	missing := &fs.PathError{Op: "open", Path: path, Err: fmt.Errorf("%w in commit %.10s", fs.ErrNotExist, r.commit)}
	if strings.ContainsAny(name, "\r\n") {
		return nil, missing // it would end the request early
	}
	reply, err := git(ctx, r.top, r.commit+":"+name+"\n", "cat-file", "--batch=%(objecttype)", "--follow-symlinks")
	if err != nil {
		return nil, err
	}
	header, body, _ := bytes.Cut(reply, []byte("\n"))
	body = bytes.TrimSuffix(body, []byte("\n"))
	switch {
	case string(header) == "blob":
		return body, nil
	case bytes.HasPrefix(header, []byte("symlink ")): // a link that leaves the repository
		if filepath.IsAbs(string(body)) {
			return os.ReadFile(string(body))
		}
		return os.ReadFile(filepath.Join(r.top, string(body)))
	}
	return nil, missing
}

// Holds reports whether a path lies in the repository.
func (r *Revision) Holds(path string) bool {
	_, inside := r.name(path)
	return inside
}

// name returns a path as git spells it, if it lies in the work tree.
func (r *Revision) name(path string) (name string, inside bool) {
	abs, err := filepath.Abs(path)
	if err != nil {
		return "", false
	}
	// The way to the work tree may pass through links, and the file may be gone from the disk.
	// So look for the shortest part of the path that leads into the work tree.
	for dir := filepath.Dir(abs); ; dir = filepath.Dir(dir) {
		if resolved, err := filepath.EvalSymlinks(dir); err == nil {
			if rel, err := filepath.Rel(r.top, resolved); err == nil && filepath.IsLocal(rel) {
				name, inside = filepath.ToSlash(filepath.Join(rel, abs[len(dir):])), true
			}
		}
		if dir == filepath.Dir(dir) {
			return name, inside
		}
	}
}

func git(ctx context.Context, dir, input string, args ...string) ([]byte, error) {
	cmd := exec.CommandContext(ctx, "git", args...)
	cmd.Dir, cmd.Stdin = dir, strings.NewReader(input)
	// A partial clone would otherwise fetch what it lacks, and xre opens no connection.
	cmd.Env = append(cmd.Environ(), "GIT_NO_LAZY_FETCH=1")
	out, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		reason, _, _ := strings.Cut(string(exit.Stderr), "\n")
		return nil, fmt.Errorf("git: %s", strings.TrimPrefix(reason, "fatal: "))
	}
	return out, err
}

// Ignored returns a test for the files under the working directory that git ignores.
// Outside a repository there are none.
func Ignored(ctx context.Context) func(path string) bool {
	list, _ := git(ctx, ".", "", "ls-files", "-z", "--others", "--ignored", "--exclude-standard", "--directory")
	ignored := map[string]bool{}
	for name := range strings.SplitSeq(string(list), "\x00") {
		ignored[filepath.Clean(name)] = true
	}
	return func(path string) bool {
		for ; path != "."; path = filepath.Dir(path) {
			if ignored[path] {
				return true
			}
		}
		return false
	}
}
