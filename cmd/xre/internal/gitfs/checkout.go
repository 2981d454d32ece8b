package gitfs

import (
	"bytes"
	"context"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/xmlbridge"
)

// asCheckedOut returns a file that reads as the one which git would make of a blob.
// It runs no filter, since the filter of Git LFS downloads what it lacks.
func (r *Revision) asCheckedOut(ctx context.Context, name string, blob []byte) ([]byte, error) {
	if bytes.HasPrefix(blob, []byte("version https://git-lfs.")) {
		return r.fromLFS(ctx, name, blob)
	}
	// Under working-tree-encoding a blob is in UTF-8, whatever its declaration says.
	declaration := regexp.MustCompile(`^(<\?xml\s[^>]*\bencoding\s*=\s*['"])([^'"]*)[^>]*>`).FindSubmatch(blob)
	if declaration == nil || !utf8.Valid(blob) || readsAsUTF8(blob, declaration[0], string(declaration[2])) {
		return blob, nil
	}
	converted, err := r.isConverted(ctx, name)
	if !converted {
		return blob, err
	}
	return slices.Concat(declaration[1], []byte("UTF-8"), blob[len(declaration[1])+len(declaration[2]):]), nil
}

// readsAsUTF8 reports whether it makes no difference to a text that it declares some encoding.
func readsAsUTF8(text, declaration []byte, encoding string) bool {
	if strings.EqualFold(encoding, "UTF-8") {
		return true
	}
	_, err := xmlbridge.Parse("", slices.Concat(declaration, []byte("<a/>")), xmlbridge.Options{})
	return err == nil && !slices.ContainsFunc(text, func(c byte) bool { return c >= utf8.RuneSelf })
}

// isConverted reports whether a file had a working-tree-encoding. The attributes that
// count are those of the commit, which git can be asked about only through an index.
func (r *Revision) isConverted(ctx context.Context, name string) (bool, error) {
	folder, err := os.MkdirTemp("", "xre-")
	if err != nil {
		return false, failed("cannot ask git about %s: %v", name, err)
	}
	defer func() { _ = os.RemoveAll(folder) }()
	indexed := *r
	indexed.env = []string{"GIT_INDEX_FILE=" + filepath.Join(folder, "index")}
	var reply []byte
	_, err = indexed.git(ctx, "", "read-tree", "--no-recurse-submodules", r.commit)
	if err == nil {
		reply, err = indexed.git(ctx, "", "check-attr", "--cached", "-z", "working-tree-encoding", "--", name)
	}
	fields := nulSeparated(reply)
	if err != nil {
		return false, failed("cannot ask git about %s: %v", name, err)
	}
	return len(fields) == 3 && fields[2] != "unspecified" && fields[2] != "unset", nil
}

// fromLFS returns the content that a pointer stands for: from the clone's store, or the present file if it is the same.
func (r *Revision) fromLFS(ctx context.Context, name string, pointer []byte) ([]byte, error) {
	oid := regexp.MustCompile(`(?m)^oid sha256:([0-9a-f]{64})`).FindSubmatch(pointer)
	if oid == nil {
		return pointer, nil
	}
	id := string(oid[1])
	common, _ := r.git(ctx, "", "rev-parse", "--path-format=absolute", "--git-common-dir")
	storage, _ := r.git(ctx, "", "config", "--default", "lfs", "lfs.storage")
	stored := filepath.Join(linkTarget(line(common), line(storage)), "objects", id[:2], id[2:4], id)
	for _, path := range []string{stored, filepath.Join(r.top, name)} {
		if data, err := os.ReadFile(path); err == nil && fmt.Sprintf("%x", sha256.Sum256(data)) == id {
			return data, nil
		}
	}
	return nil, notInClone("%s is in Git LFS, and this clone lacks its content at commit %.10s", name, r.commit).
		WithHint("fetch it with `git lfs fetch origin %s`", r.commit)
}

// notInClone returns the error for a file that the commit has, but that cannot be had.
func notInClone(format string, args ...any) *diag.Diagnostic {
	d := failed(format, args...)
	d.Outcome = diag.Undecided
	return d
}
