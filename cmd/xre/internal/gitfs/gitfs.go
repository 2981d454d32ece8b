// Package gitfs reads the files of a git revision without checking it out.
package gitfs

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"strings"

	"github.com/xre/xre/diag"
)

// A Revision is the disk as it was at one commit of a repository.
type Revision struct {
	top    string // the root of the work tree
	commit string
	gitDir string // of a submodule, whose work tree may be gone
}

// Resolve finds a revision, such as "origin/main", in the repository that holds dir. If that is a
// submodule, and the working directory is outside it, its superproject is asked first.
func Resolve(ctx context.Context, dir, revision string) (*Revision, error) {
	top, err := git(ctx, dir, "", "rev-parse", "--show-toplevel")
	if err != nil {
		return nil, failed("cannot read revision %q: %v", revision, err).
			WithHint("to compare two files, name both of them")
	}
	return resolveIn(ctx, line(top), revision)
}

func failed(format string, args ...any) *diag.Diagnostic {
	return diag.New(diag.Unchecked, "git-failed", diag.Location{}, format, args...)
}

func resolveIn(ctx context.Context, top, revision string) (*Revision, error) {
	if above := superproject(ctx, top); above != "" {
		if r, err := resolveIn(ctx, above, revision); err == nil {
			return r, nil
		}
	}
	r := &Revision{top: top}
	// --end-of-options keeps a revision that starts with a dash from being an option.
	commit, err := r.git(ctx, "", "rev-parse", "--verify", "--quiet", "--end-of-options", revision+"^{commit}")
	r.commit = strings.TrimSpace(string(commit))
	if err != nil || strings.HasPrefix(r.commit, "^") {
		return nil, r.unknown(ctx, revision)
	}
	return r, nil
}

// line returns the path that git has printed.
func line(output []byte) string { return filepath.FromSlash(strings.TrimSuffix(string(output), "\n")) }

func (r *Revision) unknown(ctx context.Context, revision string) *diag.Diagnostic {
	d := diag.New(diag.Unchecked, "unknown-revision", diag.Location{}, "git knows no revision %q", revision)
	if shallow, _ := git(ctx, r.top, "", "rev-parse", "--is-shallow-repository"); string(shallow) == "true\n" {
		const fetch = "git fetch --unshallow --tags origin '+refs/heads/*:refs/remotes/origin/*'"
		return d.WithHint("this is a shallow clone; fetch its history with `%s`, "+
			"or set `fetch-depth: 0` on GitHub or `GIT_DEPTH: 0` on GitLab", fetch)
	}
	return d.WithHint("`git branch --all` and `git tag` list the names; a remote branch may need `git fetch` first")
}

// maxLinks ends a cycle of symbolic links.
const maxLinks = 40

// ReadFile returns a file as it was at the revision. A file outside the repository is read from the disk.
// Links are followed here, so that none leads back to the present version of a file.
func (r *Revision) ReadFile(ctx context.Context, path string) ([]byte, error) {
	for range maxLinks {
		name, inside := r.name(path)
		if !inside {
			target, err := filepath.EvalSymlinks(path)
			if err != nil || !r.Holds(target) {
				return os.ReadFile(path)
			}
			path = target
			continue
		}
		data, link, err := r.read(ctx, name)
		if link == "" {
			return data, err
		}
		path = link
	}
	return nil, &fs.PathError{Op: "open", Path: path, Err: errors.New("too many links")}
}

// read returns the file with a name in the commit, or the path that a link on the way to it leads to.
func (r *Revision) read(ctx context.Context, name string) (data []byte, link string, err error) {
	missing := &fs.PathError{Op: "open", Path: name, Err: fmt.Errorf("%w in commit %.10s", fs.ErrNotExist, r.commit)}
	if strings.ContainsAny(name, "\r\n") {
		return nil, "", missing // it would end the request early
	}
	reply, err := r.git(ctx, r.commit+":"+name+"\n", "cat-file", "--batch=%(objecttype)", "--follow-symlinks")
	if err != nil {
		return nil, "", err
	}
	header, body, _ := bytes.Cut(reply, []byte("\n"))
	body = bytes.TrimSuffix(body, []byte("\n"))
	switch {
	case string(header) == "blob":
		return body, "", nil
	case bytes.HasPrefix(header, []byte("symlink ")): // a link that leaves the repository
		return nil, linkTarget(r.top, string(body)), nil
	case bytes.HasPrefix(header, []byte("dangling ")): // which it also is if it leads into a submodule
		if link := r.firstLink(ctx, name); link != "" {
			return nil, link, nil
		}
	}
	sub, rest, err := r.submodule(ctx, name)
	if sub == nil {
		return nil, "", cmp.Or[error](err, missing)
	}
	return sub.read(ctx, rest)
}

// firstLink returns the path of a name with the first link on its way followed, or "" if there is none.
func (r *Revision) firstLink(ctx context.Context, name string) string {
	for link := name; link != "."; link = path.Dir(link) {
		if entry := r.entry(ctx, link); strings.HasPrefix(entry, "120000 ") {
			target, _ := r.git(ctx, "", "cat-file", "blob", r.commit+":"+link)
			return filepath.Join(linkTarget(filepath.Join(r.top, path.Dir(link)), string(target)), name[len(link):])
		}
	}
	return ""
}

// entry returns the mode, type and object that the commit has for a name, or "".
func (r *Revision) entry(ctx context.Context, name string) string {
	listed, _ := r.git(ctx, "", "--literal-pathspecs", "ls-tree", "-z", "--full-tree", r.commit, "--", name)
	entry, _, _ := strings.Cut(string(listed), "\t")
	return entry
}

func linkTarget(folder, target string) string {
	if filepath.IsAbs(target) {
		return target
	}
	return filepath.Join(folder, target)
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

// git runs a command on r's repository.
func (r *Revision) git(ctx context.Context, input string, args ...string) ([]byte, error) {
	if r.gitDir == "" {
		return git(ctx, r.top, input, args...)
	}
	// No command reads the work tree, but git would try to enter the one that is configured.
	return git(ctx, "", input, append([]string{"--git-dir", r.gitDir, "--work-tree", "."}, args...)...)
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
