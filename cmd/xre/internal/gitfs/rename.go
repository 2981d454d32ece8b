package gitfs

import (
	"context"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/xre/xre/xmlbridge"
)

// FormerPath returns where a file that the revision lacks was at that time, or "" if it is new.
func (r *Revision) FormerPath(ctx context.Context, file string) (string, error) {
	target, err := filepath.EvalSymlinks(file)
	if err != nil {
		return "", xmlbridge.Unreadable(file, err)
	}
	if _, err := r.ReadFile(ctx, target); err == nil && r.Holds(target) {
		return target, nil // only a link to it is new
	}
	name, inside := r.name(target)
	if !inside || r.Ignores(ctx, target) {
		return "", notInClone("git does not track %s, so commit %.10s has no version of it", file, r.commit).
			WithHint("commit the schema, or build its old version and name both files")
	}
	return r.formerPath(ctx, name)
}

func (r *Revision) formerPath(ctx context.Context, name string) (string, error) {
	sub, rest, err := r.submodule(ctx, name)
	if err != nil {
		return "", err
	} else if sub != nil {
		return sub.formerPath(ctx, rest)
	}
	listed, err := r.git(ctx, "", "ls-tree", "-r", "-z", "--full-tree", "--name-only", r.commit)
	if err != nil {
		return "", notInClone("cannot list the files of commit %.10s: %v", r.commit, err)
	}
	names := nulSeparated(listed)
	former := r.renamedInHistory(ctx, name, names)
	if former == "" {
		former, err = r.mostAlike(ctx, name, names)
	}
	if former == "" {
		return "", err
	}
	return filepath.Join(r.top, former), nil
}

// renamedInHistory follows the renames that have been committed since the revision, back to one of its names.
func (r *Revision) renamedInHistory(ctx context.Context, name string, names []string) string {
	log, _ := r.git(ctx, "", "--literal-pathspecs", "log", "--follow", "--diff-filter=R", "--name-status", "-z",
		"--no-show-signature", "--format=", r.commit+"..HEAD", "--", name) // a shallow clone has less to tell
	for rename := range slices.Chunk(nulSeparated(log), 3) { // the score, the old name and the new
		if len(rename) == 3 && slices.Contains(names, rename[1]) {
			return rename[1]
		}
	}
	return ""
}

// mostAlike returns the one among the files which have gone since the revision that a file is most like, or "".
// Unlike git it needs neither history nor index, and compares words, so that a new layout hides nothing.
func (r *Revision) mostAlike(ctx context.Context, name string, names []string) (best string, _ error) {
	present, err := os.ReadFile(filepath.Join(r.top, name))
	if err != nil {
		return "", xmlbridge.Unreadable(name, err)
	}
	words, bestScore := wordsOf(present), 0.0
	for _, old := range names {
		if !strings.EqualFold(path.Ext(old), path.Ext(name)) {
			continue
		}
		if _, err := os.Lstat(filepath.Join(r.top, old)); err == nil {
			continue
		}
		data, _, err := r.read(ctx, old)
		if isOutOfReach(err) {
			return "", err // it may be the one
		}
		score := similarity(words, wordsOf(data))
		if path.Base(old) == path.Base(name) {
			score += minSimilarity // a file that has only moved is followed, however it has changed
		}
		if score >= minSimilarity && score > bestScore {
			best, bestScore = old, score
		}
	}
	return best, nil
}

const minSimilarity = 0.5

// wordsOf keeps an attribute with its value as one word, since all schemas have the same names of attributes.
func wordsOf(data []byte) map[string]bool {
	words := map[string]bool{}
	separates := func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune("<>/[]{}(),|&*+?", r) }
	for word := range strings.FieldsFuncSeq(string(xmlbridge.DecodeText(data)), separates) {
		words[word] = true
	}
	return words
}

// similarity is Dice's coefficient: 1 for equal sets, and 0 for disjoint ones.
func similarity(a, b map[string]bool) float64 {
	shared := 0
	for word := range a {
		if b[word] {
			shared++
		}
	}
	return 2 * float64(shared) / float64(max(len(a)+len(b), 1))
}
