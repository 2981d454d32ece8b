package main

import (
	"bufio"
	"cmp"
	"embed"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/xre/xre/internal/cmd/internal/script"
)

//go:embed workloads
var workloads embed.FS

const (
	megabyte  = 1_000_000
	smallFile = 20_000
	manyFiles = 2000
)

func (b *bench) writeWorkloads() {
	script.Check(os.MkdirAll(b.dir, 0o777))
	for _, e := range script.Must(workloads.ReadDir("workloads")) {
		data := script.Must(workloads.ReadFile("workloads/" + e.Name()))
		script.Check(os.WriteFile(filepath.Join(b.dir, e.Name()), data, 0o666))
	}
}

// inputs returns the documents that a word in braces stands for.
func (b *bench) inputs(slot string) []document {
	switch slot {
	case "orders":
		return []document{{kind: orders, size: int(100 * megabyte * b.scale)}}
	case "book":
		return []document{{kind: book, size: int(50 * megabyte * b.scale)}}
	case "page":
		return []document{{kind: book, size: smallFile}}
	}
	for _, s := range shapes {
		if s.root == slot {
			return []document{{kind: s.kind, size: int(40 * megabyte * b.scale)}}
		}
	}
	many := make([]document, manyFiles)
	for i := range many {
		many[i] = document{kind: orders, size: smallFile, seed: uint64(i)}
	}
	return many
}

// expand returns the words of a command, and writes the inputs that it names.
// If edit is not nil, it changes the last input.
func (b *bench) expand(command string, edit func(*document)) (words []string) {
	for word := range strings.FieldsSeq(command) {
		before, slot, isInput := strings.Cut(strings.TrimSuffix(word, "}"), "{")
		if !isInput {
			words = append(words, word)
			continue
		}
		docs := b.inputs(slot)
		if edit != nil {
			edit(&docs[len(docs)-1])
		}
		for _, d := range docs {
			words = append(words, before+b.write(d))
		}
	}
	return words
}

// write generates a document, unless an earlier run has, and returns the name of its file.
func (b *bench) write(d document) (name string) {
	spoilt := ""
	if d.spoilt {
		spoilt = "-spoilt"
	}
	name = fmt.Sprintf("%s-%d-%d%s.xml", d.kind.root, d.size, d.seed, spoilt)
	path := filepath.Join(b.dir, name)
	if _, err := os.Stat(path); err != nil {
		f := script.Must(os.Create(path + ".part"))
		out := bufio.NewWriter(f)
		d.generate(out)
		script.Check(cmp.Or(out.Flush(), f.Close()))
		script.Check(os.Rename(f.Name(), path))
	}
	return name
}
