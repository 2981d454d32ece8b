package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/bmatcuk/doublestar/v4"
)

// TestManual runs the examples in README.md and docs/. Each page starts in a
// fresh folder, with a copy of examples/ if it mentions that. Its fenced blocks mean:
//
//	```LANG file=NAME   write the block to that file
//	```LANG from=PATH   the block is an excerpt of that file in the repository
//	```console          run each "$ " line in bash; the lines after it are its output and errors,
//	                    then "[exit N]" unless N is 0; "..." stands for any lines, or any text in a line
//	```xre              the block passes `xre check`, unless it is marked "fragment"
//	```go               the block is an excerpt of an example_test.go
//
// With -update, output that does not match is written back to the page.
func TestManual(t *testing.T) {
	if _, err := exec.LookPath("bash"); err != nil {
		t.Skip("the examples are written for bash")
	}
	pages, err := doublestar.Glob(os.DirFS(repository), "{README.md,docs/*.md,examples/**/*.md}")
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range pages {
		t.Run(strings.TrimSuffix(strings.TrimPrefix(name, "docs/"), ".md"), func(t *testing.T) {
			if testing.Short() && name == "docs/evolution.md" {
				t.Skip("it takes as long as all the other pages")
			}
			t.Parallel()
			runPage(t, name)
		})
	}
}

var fence = regexp.MustCompile("(?ms)^(````?)(\\w*)([^\n]*)\n(.*?)^(````?)$")

// A page is one page of the manual while its examples run.
type page struct {
	*testing.T
	dir   string
	where string // the block being run, as file:line
}

func runPage(t *testing.T, name string) {
	p := &page{T: t, dir: t.TempDir()}
	text := p.read(name)
	if strings.Contains(text, "examples/") {
		p.must(os.CopyFS(filepath.Join(p.dir, "examples"), os.DirFS(filepath.Join(repository, "examples"))))
	}
	var updated strings.Builder
	done := 0
	for _, at := range fence.FindAllStringSubmatchIndex(text, -1) {
		p.where = fmt.Sprintf("%s:%d", name, strings.Count(text[:at[0]], "\n")+1)
		language, marks, body := text[at[4]:at[5]], strings.Fields(text[at[6]:at[7]]), text[at[8]:at[9]]
		updated.WriteString(text[done:at[8]] + p.runBlock(language, marks, body))
		done = at[9]
	}
	if result := updated.String() + text[done:]; result != text {
		p.must(os.WriteFile(filepath.Join(repository, name), []byte(result), 0o644))
	}
	p.checkLinks(name, fence.ReplaceAllString(text, ""))
}

// runBlock returns the text that the block should have.
func (p *page) runBlock(language string, marks []string, body string) string {
	for _, mark := range marks {
		if name, ok := strings.CutPrefix(mark, "file="); ok {
			p.write(name, body)
			return body
		}
		if name, ok := strings.CutPrefix(mark, "from="); ok {
			p.checkExcerpt(body, name)
			return body
		}
	}
	switch {
	case slices.Contains(marks, "fragment"):
	case language == "console":
		return p.runConsole(body)
	case language == "xre":
		p.write("block.xre", body)
		if got := p.run("xre check block.xre"); strings.Contains(got, "[exit ") {
			p.Errorf("%s: the block does not pass xre check:\n%s", p.where, got)
		}
	case language == "go":
		p.checkExcerpt(body, "**/example*_test.go")
	}
	return body
}

var prompt = regexp.MustCompile(`(?m)^\$ `)

func (p *page) runConsole(body string) string {
	var result strings.Builder
	steps := prompt.Split(body, -1)
	if steps[0] != "" {
		p.Fatalf("%s: a console block starts with a command", p.where)
	}
	for _, step := range steps[1:] {
		command, want, _ := strings.Cut(step, "\n")
		switch got := p.run(command); {
		case matches(want, got):
		case *update:
			want = got
		default:
			p.Errorf("%s: $ %s\ngot:\n%swant:\n%s", p.where, command, got, want)
		}
		result.WriteString("$ " + command + "\n" + want)
	}
	return result.String()
}

func (p *page) run(command string) string {
	cmd := exec.CommandContext(p.Context(), "bash", "-o", "pipefail", "-c", command)
	cmd.Dir = p.dir
	cmd.Env = append(cmd.Environ(), "XML_CATALOG_FILES=",
		"GIT_CONFIG_GLOBAL="+os.DevNull, "GIT_AUTHOR_NAME=test", "GIT_AUTHOR_EMAIL=test@example.org",
		"GIT_COMMITTER_NAME=test", "GIT_COMMITTER_EMAIL=test@example.org")
	out, err := cmd.CombinedOutput()
	code, err := exitCode(err)
	p.must(err)
	got := strings.ReplaceAll(string(out), "\r\n", "\n")
	if got != "" && !strings.HasSuffix(got, "\n") {
		got += "\n"
	}
	if code != 0 {
		got += fmt.Sprintf("[exit %d]\n", code)
	}
	return got
}

// matches reports whether got is the output that want describes. "..." never hides an exit code.
func matches(want, got string) bool {
	if strings.Contains(want, "[exit ") != strings.Contains(got, "[exit ") {
		return false
	}
	var pattern strings.Builder
	for line := range strings.Lines(want) {
		if strings.TrimSpace(line) == "..." {
			pattern.WriteString(`(?:.*\n)*`)
		} else {
			pattern.WriteString(strings.ReplaceAll(regexp.QuoteMeta(strings.TrimRight(line, " \n")), `\.\.\.`, ".*") + ` *\n`)
		}
	}
	return regexp.MustCompile(`^` + pattern.String() + `$`).MatchString(got)
}

// checkExcerpt checks that body stands in a file that the glob matches, white space aside.
func (p *page) checkExcerpt(body, glob string) {
	squeeze := func(s string) string { return strings.Join(strings.Fields(s), " ") }
	names, err := doublestar.Glob(os.DirFS(repository), glob)
	p.must(err)
	if !slices.ContainsFunc(names, func(name string) bool { return strings.Contains(squeeze(p.read(name)), squeeze(body)) }) {
		p.Errorf("%s: the block is not an excerpt of %s", p.where, glob)
	}
}

var (
	codeSpan  = regexp.MustCompile("`[^`\n]*`")
	localLink = regexp.MustCompile(`\]\(([^):#]+)[)#]`)
)

func (p *page) checkLinks(name, prose string) {
	for _, link := range localLink.FindAllStringSubmatch(codeSpan.ReplaceAllString(prose, ""), -1) {
		if _, err := os.Stat(filepath.Join(repository, filepath.Dir(name), link[1])); err != nil {
			p.Errorf("%s: broken link to %s", name, link[1])
		}
	}
}

func (p *page) read(name string) string {
	text, err := os.ReadFile(filepath.Join(repository, name))
	p.must(err)
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

func (p *page) write(name, text string) {
	path := filepath.Join(p.dir, name)
	p.must(os.MkdirAll(filepath.Dir(path), 0o755))
	p.must(os.WriteFile(path, []byte(text), 0o644))
}

func (p *page) must(err error) {
	p.Helper()
	if err != nil {
		p.Fatalf("%s: %v", p.where, err)
	}
}
