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
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/xre/xre/diag"
)

// A Revision is the disk as it was at one commit of a repository.
type Revision struct {
	top    string // the root of the work tree
	commit string
	gitDir string   // of a submodule, whose work tree may be gone
	env    []string // more for git's environment
}

// Resolve finds a revision, such as "origin/main", in the repository that holds dir. If that is a
// submodule, and the working directory is outside it, its superproject is asked first.
func Resolve(ctx context.Context, dir, revision string) (*Revision, error) {
	top, err := git(ctx, dir, "rev-parse", "--show-toplevel")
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
	r.commit = r.commitOf(ctx, revision)
	if r.commit == "" {
		r.commit = r.remoteCommitOf(ctx, revision)
	}
	if r.commit == "" {
		return nil, r.unknown(ctx, revision)
	}
	return r, nil
}

// commitOf returns the commit that a revision names, or "".
func (r *Revision) commitOf(ctx context.Context, revision string) string {
	// --end-of-options keeps a revision that starts with a dash from being an option.
	commit, err := r.git(ctx, "", "rev-parse", "--verify", "--quiet", "--end-of-options", revision+"^{commit}")
	if err != nil || bytes.HasPrefix(commit, []byte("^")) {
		return ""
	}
	return line(commit)
}

// remoteCommitOf takes a revision for a branch of origin, or of the only remote. A CI job has no local branches.
func (r *Revision) remoteCommitOf(ctx context.Context, revision string) string {
	remote := "origin"
	listed, _ := r.git(ctx, "", "remote")
	if remotes := strings.Fields(string(listed)); len(remotes) == 1 {
		remote = remotes[0]
	}
	return r.commitOf(ctx, "refs/remotes/"+remote+"/"+revision)
}

func (r *Revision) unknown(ctx context.Context, revision string) *diag.Diagnostic {
	d := diag.New(diag.Unchecked, "unknown-revision", diag.Location{}, "git knows no revision %q", revision)
	if shallow, _ := r.git(ctx, "", "rev-parse", "--is-shallow-repository"); string(shallow) == "true\n" {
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
		return nil, "", r.lost(name)
	}
	header, body, _ := bytes.Cut(reply, []byte("\n"))
	body = bytes.TrimSuffix(body, []byte("\n"))
	switch {
	case string(header) == "blob":
		data, err = r.asCheckedOut(ctx, name, body)
		return data, "", err
	case bytes.HasSuffix(header, []byte(" missing")) && strings.Contains(r.entry(ctx, name), " blob "):
		return nil, "", r.lost(name)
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

// lost returns the error for a file whose objects a partial clone has left out.
func (r *Revision) lost(name string) error {
	return notInClone("the content of %s at commit %.10s is not in this clone", name, r.commit).
		WithHint("clone with no --filter, or have git fetch it with `git show %.10s:%s`", r.commit, name)
}

// isOutOfReach reports whether an error is about a file that the commit has, or may have.
func isOutOfReach(err error) bool { return err != nil && !errors.Is(err, fs.ErrNotExist) }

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

// Ignores reports whether a path lies in the work tree, and git leaves it alone.
func (r *Revision) Ignores(ctx context.Context, path string) bool {
	name, inside := r.name(path)
	if !inside {
		return false
	}
	_, err := r.git(ctx, "", "check-ignore", "--quiet", "--", "./"+name)
	return err == nil
}

// ChangedOnly reports whether the tracked files that differ from the revision's are all among some paths.
func (r *Revision) ChangedOnly(ctx context.Context, paths []string) bool {
	changed, err := r.git(ctx, "", "diff", "-z", "--name-only", "--no-renames", "--no-ext-diff", r.commit, "--")
	given := map[string]bool{}
	for _, path := range paths {
		name, _ := r.name(path)
		given[name] = true
	}
	return err == nil && !slices.ContainsFunc(nulSeparated(changed), func(name string) bool { return !given[name] })
}

// Ignored returns a test for the files under the working directory that git ignores.
// Outside a repository there are none.
func Ignored(ctx context.Context) func(path string) bool {
	list, _ := git(ctx, ".", "ls-files", "-z", "--others", "--ignored", "--exclude-standard", "--directory")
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
