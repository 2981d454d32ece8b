package lsp

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/xre/xre/internal/assist"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/internal/lang/format"
	"github.com/xre/xre/internal/lang/parse"
	"github.com/xre/xre/transform"
)

var questions = map[string]question{
	"textDocument/completion": complete,
	"textDocument/hover":      describe,
	"textDocument/definition": define,
	"textDocument/formatting": layOut,
	"textDocument/codeAction": mend,
}

var nothing = json.RawMessage("null")

// itemKinds are the protocol's Field, Property, EnumMember and Keyword.
var itemKinds = [...]int{assist.Element: 5, assist.Attribute: 10, assist.Value: 20, assist.EndTag: 14}

var snippetEscapes = strings.NewReplacer(`\`, `\\`, "$", `\$`, "}", `\}`)

func complete(_ context.Context, s *server, f *file, p params) json.RawMessage {
	items := []completionItem{}
	if f.isXRE() {
		return encode(items)
	}
	offset := f.offset(p.Position)
	for i, found := range f.outline().Complete(offset, s.workspace.Schemas(f.path, f.outline().Prolog())...) {
		item := completionItem{Label: found.Label, Kind: itemKinds[found.Kind], Documentation: found.Doc, Format: 1}
		item.SortText, item.FilterText = fmt.Sprintf("%05d", i), found.Text
		item.TextEdit = textEdit{f.span(found.Start, offset), found.Text + found.After}
		if s.snippets && found.After != "" {
			item.Format = 2
			item.TextEdit.NewText = snippetEscapes.Replace(found.Text) + "$1" + snippetEscapes.Replace(found.After)
		}
		items = append(items, item)
	}
	return encode(items)
}

var lastName = memo.Regexp("(?:[\\pL\\pN_]+\\.)?(?:[<`][\\pL\\pN_.:-]*|[\\pL\\pN_]*)$")

func (s *server) explain(ctx context.Context, f *file, at position) (assist.Declaration, bool) {
	offset := f.offset(at)
	if !f.isXRE() {
		return f.outline().Explain(offset, s.workspace.Schemas(f.path, f.outline().Prolog())...)
	}
	start := offset - len(lastName().FindString(f.content[max(offset-200, 0):offset]))
	m, found := transform.MentionAt(ctx, f.path, []byte(f.content), start, s.workspace.Options(f.path))
	return assist.Declaration{Summary: m.Summary, Doc: m.Doc, At: m.Declared}, found
}

// describe answers in plain text, so that nothing in a schema's documentation becomes markup.
func describe(ctx context.Context, s *server, f *file, p params) json.RawMessage {
	d, found := s.explain(ctx, f, p.Position)
	if !found {
		return nothing
	}
	var h hover
	h.Contents.Kind, h.Contents.Value = "plaintext", strings.TrimSpace(d.Summary+"\n\n"+strings.TrimSpace(d.Doc))
	return encode(h)
}

func define(ctx context.Context, s *server, f *file, p params) json.RawMessage {
	d, found := s.explain(ctx, f, p.Position)
	if !found || d.At.Source == nil {
		return nothing
	}
	return encode(s.locate(d.At.Position()))
}

func layOut(_ context.Context, _ *server, f *file, _ params) json.RawMessage {
	if !f.isXRE() {
		return nothing
	}
	tree, faults := parse.File(parse.NewSource(f.path, []byte(f.content)))
	if faults != nil {
		return nothing
	}
	return encode([]textEdit{{f.span(0, len(f.content)), format.File(tree)}})
}

func mend(_ context.Context, s *server, f *file, p params) json.RawMessage {
	s.mu.Lock()
	defer s.mu.Unlock()
	actions := []codeAction{}
	for _, d := range f.diagnostics {
		if d.fix != nil && d.Range.Start.Line <= p.Range.End.Line && p.Range.Start.Line <= d.Range.End.Line {
			actions = append(actions, *d.fix)
			actions[len(actions)-1].Diagnostics = []diagnostic{d}
		}
	}
	return encode(actions)
}
