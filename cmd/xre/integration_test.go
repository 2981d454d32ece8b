package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"gopkg.in/yaml.v3"
)

// newRepository returns a folder in which CI definitions can run. One of its two documents is invalid.
func newRepository(t *testing.T) *page {
	if _, err := exec.LookPath("bash"); err != nil {
		t.Skip("CI definitions are written for bash")
	}
	p := &page{T: t, dir: t.TempDir(), where: t.Name()}
	p.write("xre.yaml", "documents: {schema: s.rnc, files: data}\n")
	p.write("s.rnc", "element r { empty }\n")
	p.write("data/good $(one).xml", `<?xml-model href="../s.rnc"?><r/>`)
	p.write("data/bad.xml", `<?xml-model href="../s.rnc"?><r>text</r>`)
	return p
}

func decodeYAML[T any](p *page, text string) (value T) {
	p.must(yaml.Unmarshal([]byte(text), &value))
	return value
}

func (p *page) expect(got string, parts ...string) {
	p.Helper()
	for _, part := range parts {
		if !strings.Contains(got, part) {
			p.Errorf("%q is missing from:\n%s", part, got)
		}
	}
}

func TestGitHubAction(t *testing.T) {
	p := newRepository(t)
	action := decodeYAML[struct {
		Inputs map[string]struct{ Default string }
		Runs   struct {
			Steps []struct {
				Run string
				Env map[string]string
			}
		}
	}](p, p.read("action.yml"))
	step := action.Runs.Steps[len(action.Runs.Steps)-1]
	p.write("step.sh", step.Run)
	p.write("xre-bin/xre", "#!/bin/sh\nexec xre \"$@\"\n") // in place of the step that builds it
	p.must(os.Chmod(filepath.Join(p.dir, "xre-bin/xre"), 0o755))
	t.Setenv("RUNNER_TEMP", p.dir)
	t.Setenv("GITHUB_WORKSPACE", filepath.Dir(p.dir))
	run := func(with map[string]string) string {
		for variable, expression := range step.Env {
			input := strings.TrimSuffix(strings.TrimPrefix(expression, "${{ inputs."), " }}")
			value, given := with[input]
			if !given {
				value = action.Inputs[input].Default
			}
			t.Setenv(variable, value)
		}
		return p.run("bash -eo pipefail step.sh")
	}
	p.expect(run(nil), "::error file="+filepath.Base(p.dir)+"/data/bad.xml,line=1,", "[exit 1]")
	p.expect(run(map[string]string{"args": "check\ns.rnc\ndata/good $(one).xml\n"}), "1 document: no errors.")
	p.expect(run(map[string]string{"format": "sarif", "output": "my report.sarif"})+p.run("cat 'my report.sarif'"), "[exit 1]", `"version": "2.1.0"`)
}

func TestPreCommitHooks(t *testing.T) {
	p := newRepository(t)
	want := map[string]string{"xre": "2 documents: 1 failed.", "xre-validate": "1 document: 1 failed.", "xre-well-formed": "1 document: no errors."}
	hooks := decodeYAML[[]struct {
		ID, Entry     string
		PassFilenames *bool `yaml:"pass_filenames"`
	}](p, p.read(".pre-commit-hooks.yaml"))
	if len(hooks) != len(want) {
		t.Fatalf("the hooks are %v", hooks)
	}
	for _, hook := range hooks {
		if hook.PassFilenames == nil {
			hook.Entry += " data/bad.xml"
		}
		p.expect(p.run(hook.Entry), want[hook.ID])
	}
}

func TestGitLabJob(t *testing.T) {
	p := newRepository(t)
	_, snippet, _ := strings.Cut(p.read("docs/ci.md"), "file=.gitlab-ci.yml\n")
	snippet, _, _ = strings.Cut(snippet, "```")
	job := decodeYAML[map[string]struct {
		Script    []string
		Artifacts struct{ Reports struct{ JUnit string } }
	}](p, snippet)["xre"]
	p.expect(p.run(strings.Join(job.Script, " && "))+p.run("cat "+job.Artifacts.Reports.JUnit), "[exit 1]", `tests="2" failures="1"`)
}
