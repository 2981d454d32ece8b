package main

import (
	"github.com/xre/xre/cmd/xre/internal/inputs"
	"github.com/xre/xre/cmd/xre/internal/report"
	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/engine"
	"github.com/xre/xre/transform"
)

// withOpened opens a document for use, which is to close it, and returns what came of it.
func (a *app) withOpened(file inputs.File, use func(*engine.Document) diag.List) report.Result {
	name := inputs.DisplayName(file.Path)
	if file.Problem != nil {
		return report.Document.Result(name, diag.List{file.Problem})
	}
	document, err := inputs.Open(file.Path)
	if err != nil {
		return report.Document.Result(name, diag.From(err))
	}
	if a.stats {
		document.Streams = true // so that a small sample tells whether a large document would stream
	}
	if document.Streams {
		expectPieces()
	}
	return report.Document.Result(name, use(document))
}

// withDocument reads a whole document for use, and returns what came of it.
func withDocument(file inputs.File, use func(name string, data []byte) diag.List) report.Result {
	name := inputs.DisplayName(file.Path)
	if file.Problem != nil {
		return report.Document.Result(name, diag.List{file.Problem})
	}
	data, err := inputs.ReadAll(file.Path)
	if err != nil {
		return report.Document.Result(name, diag.From(err))
	}
	return report.Document.Result(name, use(name, data))
}

// readDocuments returns some documents, or else nil and what to report of the first that cannot be read.
func readDocuments(files []inputs.File) (documents []transform.Document, failure report.Result) {
	for _, file := range files {
		result := withDocument(file, func(name string, data []byte) diag.List {
			documents = append(documents, transform.Document{Name: name, Data: data})
			return nil
		})
		if result.Diagnostics != nil {
			return nil, result
		}
	}
	return documents, failure
}
