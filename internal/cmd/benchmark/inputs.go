package main

import (
	"bufio"
	"cmp"
	"embed"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

//go:embed workloads
var workloads embed.FS

const (
	megabyte  = 1_000_000
	smallFile = 20_000
	manyFiles = 2000
)

func (b *bench) writeWorkloads() error {
	entries, err := workloads.ReadDir("workloads")
	err = cmp.Or(err, os.MkdirAll(b.dir, 0o777))
	for _, e := range entries {
		data, readErr := workloads.ReadFile("workloads/" + e.Name())
		err = cmp.Or(err, readErr, os.WriteFile(filepath.Join(b.dir, e.Name()), data, 0o666))
	}
	return err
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
	many := make([]document, manyFiles)
	for i := range many {
		many[i] = document{kind: orders, size: smallFile, seed: uint64(i)}
	}
	return many
}

// expand returns the words of a command, and writes the inputs that it names.
// If edit is not nil, it changes the last input.
func (b *bench) expand(command string, edit func(*document)) (words []string, err error) {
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
			words, err = append(words, before+d.fileName()), cmp.Or(err, b.write(d))
		}
	}
	return words, err
}

func (d document) fileName() string {
	spoilt := ""
	if d.spoilt {
		spoilt = "-spoilt"
	}
	return fmt.Sprintf("%s-%d-%d%s.xml", d.kind.root, d.size, d.seed, spoilt)
}

// write generates a document, unless an earlier run has.
func (b *bench) write(d document) error {
	path := filepath.Join(b.dir, d.fileName())
	if _, err := os.Stat(path); err == nil {
		return nil
	}
	f, err := os.Create(path + ".part")
	if err != nil {
		return err
	}
	out := bufio.NewWriter(f)
	d.generate(out)
	if err := cmp.Or(out.Flush(), f.Close()); err != nil {
		return err
	}
	return os.Rename(f.Name(), path)
}
