package inputs

import (
	"os"
	"path/filepath"
)

// RealPath returns the absolute path of a file, with its links followed if it exists.
func RealPath(path string) string {
	if wd, err := os.Getwd(); err == nil && !filepath.IsAbs(path) {
		path = wd + string(filepath.Separator) + path // Join would take "link/.." for "."
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	return filepath.Clean(path)
}

// Within returns the path that leads from a real folder to a file with no link on the way, as git spells it.
func Within(folder, path string) (name string, inside bool) {
	name, err := filepath.Rel(folder, RealPath(path))
	return filepath.ToSlash(name), err == nil && filepath.IsLocal(name)
}

// RepositoryRoot returns the real path of the checkout that holds the working directory, or "".
// The one that a CI job has made comes before a submodule in it, and may have come as an archive, with no .git.
func RepositoryRoot() string {
	workspace := ""
	for _, variable := range []string{"GITHUB_WORKSPACE", "CI_PROJECT_DIR"} {
		folder := os.Getenv(variable)
		if _, inside := Within(RealPath(folder), "."); folder != "" && inside {
			workspace = RealPath(folder)
		}
	}
	if workspace != "" && isCheckout(workspace) {
		return workspace
	}
	for dir := RealPath("."); dir != workspace && dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if isCheckout(dir) {
			return dir
		}
	}
	return workspace
}

func isCheckout(dir string) bool {
	_, err := os.Lstat(filepath.Join(dir, ".git"))
	return err == nil
}
