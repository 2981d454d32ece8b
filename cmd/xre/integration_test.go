package main

import (
	"cmp"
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

// newAction returns a function that runs the last step of action.yml in p's folder, with some inputs.
// The step before it, which builds xre, is run by .ci/install.
func newAction(p *page) func(with map[string]string) string {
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
	runner := &page{T: p.T, dir: p.TempDir()}
	runner.write("step.sh", step.Run)
	runner.write("xre-bin/xre", "#!/bin/sh\nexec xre \"$@\"\n")
	p.must(os.Chmod(filepath.Join(runner.dir, "xre-bin/xre"), 0o755))
	p.Setenv("RUNNER_TEMP", runner.dir)
	return func(with map[string]string) string {
		for variable, expression := range step.Env {
			input := strings.TrimSuffix(strings.TrimPrefix(expression, "${{ inputs."), " }}")
			p.Setenv(variable, cmp.Or(with[input], action.Inputs[input].Default))
		}
		return p.run(`bash -eo pipefail "$RUNNER_TEMP/step.sh"`)
	}
}

func TestGitHubAction(t *testing.T) {
	p := newRepository(t)
	t.Setenv("GITHUB_WORKSPACE", filepath.Dir(p.dir))
	run := newAction(p)
	p.expect(run(nil), "::error file="+filepath.Base(p.dir)+"/data/bad.xml,line=1,", "[exit 1]")
	p.expect(run(map[string]string{"args": "check\ns.rnc\ndata/good $(one).xml\n"}), "1 document: no errors.")
	p.expect(run(map[string]string{"format": "sarif", "output": "my report.sarif"})+p.run("cat 'my report.sarif'"), "[exit 1]", `"version": "2.1.0"`)
	p.write("warned.xml", `<!DOCTYPE r SYSTEM "missing.dtd"><r/>`)
	p.expect(run(map[string]string{"args": "check\ns.rnc\nwarned.xml", "deny-warnings": "true"}), "::warning ", "[exit 1]")
}

// newPullRequest returns a checkout as a CI job makes it, with no local branch. The pull
// request narrows and renames one schema, and adds another. xre.yaml is as `xre init` wrote it on main.
func newPullRequest(t *testing.T, fetch string) *page {
	if _, err := exec.LookPath("git"); err != nil || testing.Short() {
		t.Skip("it needs git, and starts many processes")
	}
	origin, job := newRepository(t), &page{T: t, dir: t.TempDir()}
	origin.write("orders.xre", "start orders[order[]*, note[]?]\n")
	origin.expect(origin.run(`rm -r data s.rnc xre.yaml && git init -qb main && git add . && git commit -qm one &&
		xre init && git add . && git commit -qm two && git checkout -qb feature && git rm -q orders.xre &&
		echo 'start orders[order[]*]' > v2.xre && echo 'start parts[part[]]' > parts.xre &&
		config=$(<xre.yaml) && echo "${config//orders/v2}" > xre.yaml &&
		echo '  - {schema: parts.xre, against: main}' >> xre.yaml && git add . && git commit -qm three && echo made`), "made")
	t.Setenv("ORIGIN", origin.dir)
	job.expect(job.run(`git init -qb unborn && git remote add origin "$ORIGIN" && git fetch -q `+fetch+
		` && git checkout -q --detach origin/feature && echo made`), "made")
	return job
}

func TestGitHubActionOnAPullRequest(t *testing.T) {
	p := newPullRequest(t, "origin") // as with fetch-depth: 0
	p.expect(newAction(p)(nil), "::error file=v2.xre,line=1,", "::notice::parts.xre is new since main", "1 failed")
	shallow := newPullRequest(t, "--depth 1 origin feature")
	shallow.expect(newAction(shallow)(nil), "fetch-depth: 0", "[exit 2]")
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

func TestGitLabJobOnAMergeRequest(t *testing.T) {
	p := newPullRequest(t, "--depth 1 origin feature")
	t.Setenv("CI_DEFAULT_BRANCH", "main")
	_, snippet, _ := strings.Cut(p.read("docs/ci.md"), "file=.gitlab-ci.yml\n")
	snippet, _, _ = strings.Cut(snippet, "```")
	job := decodeYAML[map[string]struct {
		Script    []string
		Artifacts struct {
			Reports struct{ JUnit, CodeQuality string }
		}
	}](p, snippet)["xre"]
	p.expect(p.run("set -e\n"+strings.Join(job.Script, "\n")), "[exit 1]")
	p.expect(p.run("cat "+job.Artifacts.Reports.JUnit), `tests="3" failures="1" errors="0"`)
	p.expect(p.run("cat "+job.Artifacts.Reports.CodeQuality), `"check_name": "element-removed"`, `"path": "v2.xre"`)
}
