package gitfs

import (
	"context"
	"os"
	"path"
	"path/filepath"
	"strings"
)

// submodule returns the submodule that holds a file at r, as of the commit that r
// records for it, and the file's name there. It returns nil if the file is in none.
func (r *Revision) submodule(ctx context.Context, name string) (sub *Revision, rest string, err error) {
	for folder := path.Dir(name); folder != "."; folder = path.Dir(folder) {
		entry := r.entry(ctx, folder)
		if commit, isSubmodule := strings.CutPrefix(entry, "160000 commit "); isSubmodule {
			sub, err = r.openSubmodule(ctx, folder, commit)
			return sub, name[len(folder)+1:], err
		}
		if entry != "" {
			break // an ordinary folder, so all above it are too
		}
	}
	return nil, "", nil
}

// openSubmodule finds a repository that has the commit: the one that is checked out in
// the folder, or else the one that git keeps for a submodule that has been moved or removed.
func (r *Revision) openSubmodule(ctx context.Context, folder, commit string) (*Revision, error) {
	top := filepath.Join(r.top, filepath.FromSlash(folder))
	for _, gitDir := range []string{filepath.Join(top, ".git"), r.keptRepository(ctx, folder)} {
		if _, err := os.Stat(gitDir); err != nil {
			continue
		}
		sub := &Revision{top: top, commit: commit, gitDir: gitDir}
		if _, err := sub.git(ctx, "", "cat-file", "-e", commit+"^{commit}"); err == nil {
			return sub, nil
		}
	}
	return nil, failed("the submodule %s was at commit %.10s, which is not in this clone", folder, commit).
		WithHint("fetch it with `git submodule update --init` and `git -C %s fetch origin %s`", folder, commit)
}

// keptRepository returns where git keeps the submodule that r has in a folder, or "".
func (r *Revision) keptRepository(ctx context.Context, folder string) string {
	const pathKeys = `^submodule\..*\.path$`
	settings, _ := r.git(ctx, "", "config", "-z", "--blob", r.commit+":.gitmodules", "--get-regexp", pathKeys)
	for setting := range strings.SplitSeq(string(settings), "\x00") {
		key, value, _ := strings.Cut(setting, "\n")
		name := strings.TrimSuffix(strings.TrimPrefix(key, "submodule."), ".path")
		if value != folder || !filepath.IsLocal(name) {
			continue
		}
		if gitDir, err := r.git(ctx, "", "rev-parse", "--absolute-git-dir"); err == nil {
			return filepath.Join(line(gitDir), "modules", name)
		}
	}
	return ""
}

// superproject returns the work tree that has top as a submodule, unless the working directory is within top.
func superproject(ctx context.Context, top string) string {
	if _, inside := (&Revision{top: top}).name("any"); inside {
		return ""
	}
	above, _ := git(ctx, top, "rev-parse", "--show-superproject-working-tree")
	return line(above)
}
