package main

import (
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"net/textproto"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/xre/xre/cmd/xre/internal/lsp"
)

// A client talks to a server, in a folder of its own.
type client struct {
	testing.TB
	dir  string
	to   io.Writer
	from *textproto.Reader
	id   int
}

type reply struct {
	ID             int
	Method         string
	Params, Result json.RawMessage
	Error          struct{ Code int }
}

func newClient(t testing.TB, files map[string]string) *client {
	serverIn, to := io.Pipe()
	from, serverOut := io.Pipe()
	e := &client{TB: t, dir: t.TempDir(), to: to, from: textproto.NewReader(bufio.NewReader(from))}
	for name, text := range files {
		e.save(name, text)
	}
	a := newApp()
	a.rootCommand() // gives the flags their defaults
	go func() { _ = lsp.Serve(t.Context(), serverIn, serverOut, a.newWorkspace) }()
	t.Cleanup(func() { _, _ = to.Close(), from.Close() })
	e.ask("initialize", `{"capabilities": {}}`)
	return e
}

func (e *client) save(name, text string) {
	path := filepath.Join(e.dir, name)
	if err := cmp.Or(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(text), 0o600)); err != nil {
		e.Fatal(err)
	}
}

func (e *client) uri(name string) string {
	return (&url.URL{Scheme: "file", Path: filepath.ToSlash(filepath.Join(e.dir, name))}).String()
}

func (e *client) send(body string) {
	fmt.Fprintf(e.to, "Content-Length: %d\r\n\r\n%s", len(body), body)
}

func (e *client) await(wanted func(reply) bool) reply {
	for {
		header, err := e.from.ReadMIMEHeader()
		length, _ := strconv.Atoi(header.Get("Content-Length"))
		body := make([]byte, length)
		_, short := io.ReadFull(e.from.R, body)
		var r reply
		if err = cmp.Or(err, short, json.Unmarshal(body, &r)); err != nil {
			e.Fatal(err)
		}
		if wanted(r) {
			return r
		}
	}
}

func (e *client) ask(method, params string) string {
	e.id++
	go e.send(fmt.Sprintf(`{"id": %d, "method": %q, "params": %s}`, e.id, method, params))
	r := e.await(func(r reply) bool { return r.ID == e.id })
	return cmp.Or(string(r.Result), fmt.Sprint("error ", r.Error.Code))
}

func (e *client) at(method, name string, line, character int) string {
	const params = `{"textDocument": {"uri": %q}, "position": %[2]s, "range": {"start": %[2]s, "end": %[2]s}}`
	position := fmt.Sprintf(`{"line": %d, "character": %d}`, line, character)
	return e.ask("textDocument/"+method, fmt.Sprintf(params, e.uri(name), position))
}

func (e *client) diagnostics(name string) string {
	return string(e.await(func(r reply) bool { return strings.HasPrefix(string(r.Params), `{"uri":"`+e.uri(name)+`"`) }).Params)
}

func (e *client) open(name, text string) string {
	quoted, _ := json.Marshal(text)
	const opening = `{"method": "textDocument/didOpen", "params": {"textDocument": {"uri": %q, "version": 1, "text": %s}}}`
	e.send(fmt.Sprintf(opening, e.uri(name), quoted))
	return e.diagnostics(name)
}

func (e *client) change(name string, line, from, to int, text string) {
	const change = `{"method": "textDocument/didChange", "params": {"textDocument": {"uri": %q, "version": 2}, "contentChanges": [
		{"range": {"start": {"line": %d, "character": %d}, "end": {"line": %[2]d, "character": %[4]d}}, "text": %q}]}}`
	e.send(fmt.Sprintf(change, e.uri(name), line, from, to, text))
}

func (e *client) expect(got string, parts ...string) {
	e.Helper()
	got = strings.NewReplacer(`\u003c`, "<", `\u003e`, ">", `{"line":`, "", `,"character"`, "", `"`, "").Replace(got)
	for _, part := range parts {
		if !strings.Contains(got, part) {
			e.Errorf("%s\nlacks %s", got, part)
		}
	}
}

const (
	orders = "element order {\n  ## Who pays\n  element name { attribute kind { 'person' | 'firm' }?, text }+\n}\n"
	clean  = "diagnostics:[]"
)

func TestTheServerHelpsWithADocument(t *testing.T) {
	e := newClient(t, map[string]string{"s.rnc": orders, "xre.yaml": "documents: {schema: s.rnc, files: 'my data'}"})
	const name = "my data/new.xml"
	//nolint:misspell // the slips are what is tested
	text := "<?xml version='1.0' encoding='ISO-8859-1'?>\r\n<order><name>😀é</name><nmae kind='frim'>x</nmae></order>"
	e.expect(e.open(name, text), "range:{start:1:23},end:1:28}},severity:1,code:unknown-element")
	e.expect(e.at("codeAction", name, 1, 24), "{range:{start:1:24},end:1:28}},newText:name},{range:{start:1:44},end:1:48}},newText:name}")
	e.change(name, 1, 24, 48, "name kind='frim'>x</name")
	e.expect(e.diagnostics(name), "version:2", "invalid-value")
	e.expect(e.at("codeAction", name, 1, 24), "{range:{start:1:35},end:1:39}},newText:firm}")
	e.expect(e.at("completion", name, 1, 36), "label:person", "range:{start:1:35},end:1:36}}")
	e.expect(e.at("hover", name, 1, 9), "plaintext", "Who pays")
	e.expect(e.at("definition", name, 1, 9), e.uri("s.rnc"), "start:2:2")
}

func TestTheServerFollowsSchemasAndTheProject(t *testing.T) {
	e := newClient(t, map[string]string{".git/HEAD": "", "s.rnc": "element a { empty }"})
	e.expect(e.open("d.xml", "<b/>"), clean)
	e.save("xre.yaml", "documents: {schema: s.rnc, files: '*.xml'}")
	e.expect(e.diagnostics("d.xml"), "unknown root element")
	e.open("s.rnc", "element a { empty }")
	e.change("s.rnc", 0, 8, 9, "b")
	e.await(func(r reply) bool { return strings.Contains(string(r.Params), `d.xml","version":1,"diagnostics":[]`) })
	e.change("s.rnc", 0, 0, 1, "")
	e.await(func(r reply) bool { return strings.Contains(string(r.Params), `"message":"s.rnc:1:`) })
}

func TestTheServerReadsNoMoreThanCheck(t *testing.T) {
	e := newClient(t, map[string]string{"secret.txt": "hidden", "p/.git/HEAD": ""})
	got := e.open("p/d.xml", `<!DOCTYPE a [<!ENTITY e SYSTEM "../secret.txt">]><a>&e;</a>`)
	e.expect(got, "--allow")
}

func TestTheServerHelpsWithAProgram(t *testing.T) {
	e := newClient(t, map[string]string{"s.rnc": orders})
	text := "import \"s.rnc\" as s\n## A count.\ntype Count = n[Int]\nfun twice(x) = x,x\n" +
		"fun main(d as s.<name>)->Cuont=n[count(twice(d))]"
	e.expect(e.open("p.xre", text), "unknown-type")
	e.expect(e.at("codeAction", "p.xre", 4, 0), "{range:{start:4:25},end:4:30}},newText:Count}")
	e.change("p.xre", 4, 25, 30, "Count")
	e.expect(e.diagnostics("p.xre"), clean)
	e.expect(e.at("hover", "p.xre", 4, 45), "d as name[")
	e.expect(e.at("definition", "p.xre", 4, 45), "start:4:9")
	e.expect(e.at("hover", "p.xre", 4, 27), "type Count = n[Int]", "A count.")
	e.expect(e.at("definition", "p.xre", 4, 41), "start:3:4")
	e.expect(e.at("definition", "p.xre", 4, 19), e.uri("s.rnc"))
	e.expect(e.at("formatting", "p.xre", 0, 0), `x, x\nfun main(d as s.<name>) -> Count = n[`)
}

func TestTheServerSurvivesAnyMessage(t *testing.T) {
	e := newClient(t, nil)
	e.open("d.xml", "<a>")
	go func() {
		fmt.Fprint(e.to, "nonsense\r\nContent-Length: many\r\n\r\n")
		for _, body := range []string{"", "[", "[1]", "null", `{"method": 1}`, `{"method": "$/cancelRequest"}`,
			`{"method": "textDocument/didChange", "params": null}`, `{"method": "textDocument/didClose", "params": {}}`,
			`{"id": 99, "method": "textDocument/hover", "params": {"position": "here"}}`} {
			e.send(body)
		}
	}()
	e.await(func(r reply) bool { return r.ID == 99 && r.Error.Code == -32602 })
	e.expect(e.ask("no/such", "{}"), "error -32601")
	e.expect(e.at("completion", "d.xml", -5, 1<<30), "[]")
	e.expect(e.at("hover", "closed.xml", 0, 0), "null")
	e.expect(e.ask("shutdown", "null"), "null")
}

// BenchmarkEditor times what an editor waits for, at the end of a DocBook book of 1 MB.
func BenchmarkEditor(b *testing.B) {
	const schema = "/usr/share/xml/docbook/schema/rng/5.0/docbook.rng"
	if !exists(schema) {
		b.Skip("DocBook 5.0 is not installed")
	}
	const para = "<para>Some words, <emphasis>some of them stressed</emphasis>, and <code>a name</code> among the rest.</para>\n"
	chapter := "<chapter><title>One</title>\n" + strings.Repeat(para, 50) + "</chapter>\n"
	book := `<book xmlns="http://docbook.org/ns/docbook"><title>All</title>` + strings.Repeat(chapter, 1e6/len(chapter)) + "</book>"
	e, line := newClient(b, map[string]string{"xre.yaml": "documents: {schema: " + schema + ", files: b.xml}"}), strings.Count(book, "\n")-2
	e.expect(e.open("b.xml", book), clean)
	b.Run("diagnostics", func(b *testing.B) {
		for b.Loop() {
			e.change("b.xml", line, 6, 7, "S")
			e.diagnostics("b.xml")
		}
	})
	b.Run("completion", func(b *testing.B) {
		for b.Loop() {
			e.change("b.xml", line, 6, 7, "S")
			e.expect(e.at("completion", "b.xml", line, 6), "label:emphasis")
		}
	})
}
