package lsp

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"sync"
	"time"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/transform"
)

// A Workspace does what `xre check` does, but on the files as the editor has them. It is safe for concurrent use.
type Workspace interface {
	// Check checks a document, a schema, a program or an xre.yaml.
	Check(ctx context.Context, path string) diag.List
	// Schemas returns those of a document, given its text up to the end of the root's start tag.
	Schemas(path, prolog string) []*retype.Schema
	// Options returns those for an .xre file.
	Options(path string) transform.Options
	// Refresh forgets what it has read of files that have changed, and reports whether there were any.
	Refresh() bool
}

// Unsaved returns the editor's text for a path, or nil if the file is not open.
type Unsaved func(path string) *string

type server struct {
	connection
	workspace Workspace
	work      sync.WaitGroup
	snippets  bool // the client can put the cursor inside a completion

	mu       sync.Mutex
	files    map[string]*file              // by path
	requests map[string]context.CancelFunc // by identifier
}

// A file is an open one.
type file struct {
	*text
	ctx         context.Context // ends when the text is stale
	stale       context.CancelFunc
	diagnostics []diagnostic
}

// ErrNoShutdown is returned if the client goes without having said that it would.
var ErrNoShutdown = errors.New("the editor has gone without a shutdown")

// Serve answers one client until it exits.
func Serve(ctx context.Context, in io.Reader, out io.Writer, workspace func(Unsaved) Workspace) error {
	s := &server{files: map[string]*file{}, requests: map[string]context.CancelFunc{}}
	s.in, s.out, s.workspace = bufio.NewReader(in), out, workspace(s.unsaved)
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	go s.watch(ctx)
	result := ErrNoShutdown
	for {
		body, err := s.read()
		var m message
		switch {
		case err != nil:
			s.work.Wait() // a script may have closed its end as soon as it had asked
			return result
		case json.Unmarshal(body, &m) != nil:
			s.write(message{ID: nothing, Error: &failure{parseError, "this is no message of JSON-RPC"}})
		case m.Method == "exit":
			return result
		case m.Method == "shutdown":
			s.work.Wait()
			s.write(message{ID: m.ID, Result: nothing})
			result = nil
		case m.Method != "":
			s.handle(ctx, m)
		}
	}
}

const watchInterval = time.Second

// watch checks the open files again when one that they depend on has changed on the disk.
func (s *server) watch(ctx context.Context) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-time.After(watchInterval):
			s.refresh(ctx, "")
		}
	}
}

func (s *server) handle(ctx context.Context, m message) {
	var p params
	var cancelled struct{ ID json.RawMessage }
	switch question, isQuestion := questions[m.Method]; {
	case m.Method == "$/cancelRequest" && json.Unmarshal(m.Params, &cancelled) == nil:
		s.cancel(cancelled.ID)
	case len(m.Params) > 0 && json.Unmarshal(m.Params, &p) != nil:
		s.refuse(m, invalidParams, "the parameters have the wrong types")
	case m.Method == "initialize":
		s.snippets = p.Capabilities.TextDocument.Completion.CompletionItem.SnippetSupport
		s.write(message{ID: m.ID, Result: json.RawMessage(capabilities)})
	case isQuestion && m.ID != nil:
		s.ask(m, p, question)
	case m.ID != nil:
		s.refuse(m, methodNotFound, "there is no method "+m.Method)
	default:
		s.notified(ctx, m.Method, p)
	}
}

func (s *server) refuse(m message, code int, why string) {
	if m.ID != nil {
		s.write(message{ID: m.ID, Error: &failure{code, why}})
	}
}

func (s *server) notified(ctx context.Context, method string, p params) {
	uri := p.TextDocument.URI
	switch t := s.textAt(pathOf(uri)); {
	case method == "textDocument/didOpen":
		s.put(ctx, newText(uri, p.TextDocument.Version, p.TextDocument.Text))
	case method == "textDocument/didChange" && t != nil:
		for _, change := range p.ContentChanges {
			if r := change.Range; r != nil {
				start := t.offset(r.Start)
				change.Text = t.content[:start] + change.Text + t.content[max(start, t.offset(r.End)):]
			}
			t = newText(uri, p.TextDocument.Version, change.Text)
		}
		s.put(ctx, t)
	case method == "textDocument/didClose" && t != nil:
		s.close(t)
	case method != "textDocument/didSave" && method != "workspace/didChangeWatchedFiles":
		return
	}
	s.refresh(ctx, pathOf(uri))
}

func (s *server) put(ctx context.Context, t *text) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if old := s.files[t.path]; old != nil {
		old.stale()
	}
	f := &file{text: t}
	f.ctx, f.stale = context.WithCancel(ctx)
	s.files[t.path] = f
}

func (s *server) close(t *text) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.files[t.path].stale()
	delete(s.files, t.path)
	s.publish(publication{URI: t.uri})
}

// refresh checks a file that has changed, and all others if they may depend on one that has.
func (s *server) refresh(ctx context.Context, changed string) {
	all := s.workspace.Refresh()
	s.mu.Lock()
	defer s.mu.Unlock()
	for path, old := range s.files {
		if all || path == changed {
			old.stale()
			f := &file{text: old.text, diagnostics: old.diagnostics}
			f.ctx, f.stale = context.WithCancel(ctx)
			s.files[path] = f
			s.work.Go(func() { s.diagnose(f) })
		}
	}
}

func (s *server) fileAt(path string) *file {
	absolute, _ := filepath.Abs(path) // without a working folder it is "", which no file has
	s.mu.Lock()
	defer s.mu.Unlock()
	return cmp.Or(s.files[path], s.files[absolute])
}

func (s *server) textAt(path string) *text {
	if f := s.fileAt(path); f != nil {
		return f.text
	}
	return nil
}

func (s *server) unsaved(path string) *string {
	if t := s.textAt(path); t != nil {
		return &t.content
	}
	return nil
}

// A question is a request about one open file.
type question func(ctx context.Context, s *server, f *file, p params) json.RawMessage

// ask answers on a goroutine, so that a slow question holds up no other. A change of the file cancels it.
func (s *server) ask(m message, p params, answer question) {
	f := s.fileAt(pathOf(p.TextDocument.URI))
	if f == nil {
		s.write(message{ID: m.ID, Result: nothing})
		return
	}
	ctx, cancel := context.WithCancel(f.ctx)
	s.mu.Lock()
	s.requests[string(m.ID)] = cancel
	s.mu.Unlock()
	s.work.Go(func() {
		defer s.cancel(m.ID)
		defer survive(func(why string) { s.refuse(m, internalError, why) })
		if result := answer(ctx, s, f, p); ctx.Err() == nil {
			s.write(message{ID: m.ID, Result: result})
		} else {
			s.refuse(m, requestCancelled, "the question is stale")
		}
	})
}

func (s *server) cancel(id json.RawMessage) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if cancel := s.requests[string(id)]; cancel != nil {
		cancel()
		delete(s.requests, string(id))
	}
}

// survive is deferred, so that a fault of the server's own costs one answer and not the session.
func survive(report func(why string)) {
	if fault := recover(); fault != nil {
		report(fmt.Sprint("xre has a fault: ", fault))
	}
}
