// Release builds the static archives and their checksums. From the root of the repository:
//
//	go run ./internal/cmd/release [-o DIR] VERSION [OS/ARCH...]
//
// The same commit and Go version give the same bytes.
package main

import (
	"crypto/sha256"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"

	"github.com/xre/xre/internal/cmd/internal/script"
)

var platforms = []string{"linux/amd64", "linux/arm64", "darwin/amd64", "darwin/arm64", "windows/amd64", "windows/arm64"}

func main() { script.Run(release) }

func release() {
	out := flag.String("o", "dist", "the `folder` to write to")
	flag.Parse()
	if flag.NArg() == 0 {
		script.Failf("usage: go run ./internal/cmd/release [-o DIR] VERSION [OS/ARCH...]")
	}
	if flag.NArg() > 1 {
		platforms = flag.Args()[1:]
	}
	version, scratch := flag.Arg(0), script.Must(os.MkdirTemp("", "xre-release"))
	defer func() { _ = os.RemoveAll(scratch) }()
	shared := sharedFiles(scratch, version)
	script.Check(os.MkdirAll(*out, 0o777))
	var sums []byte
	for _, platform := range platforms {
		name, archive := archiveFor(platform, scratch, version, shared)
		script.Check(os.WriteFile(filepath.Join(*out, name), archive, 0o666))
		fmt.Println(filepath.Join(*out, name))
		sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(archive), name)
	}
	script.Check(os.WriteFile(filepath.Join(*out, "checksums.txt"), sums, 0o666))
}

func archiveFor(platform, scratch, version string, shared []file) (name string, archive []byte) {
	system, arch, _ := strings.Cut(platform, "/")
	binary := build(scratch, version, system, arch)
	program := file{filepath.Base(binary), 0o755, script.Must(os.ReadFile(binary))}
	files := append([]file{program, {"THIRD-PARTY-LICENSES", 0o644, licences(system, arch)}}, shared...)
	folder := fmt.Sprintf("xre_%s_%s_%s", strings.TrimPrefix(version, "v"), system, arch)
	if system == "windows" {
		return folder + ".zip", zipped(folder, files)
	}
	return folder + ".tar.gz", tarred(folder, files)
}

func build(scratch, version, system, arch string) (binary string) {
	binary = filepath.Join(scratch, system+"_"+arch, "xre")
	if system == "windows" {
		binary += ".exe"
	}
	goFor(system, arch, "build", "-trimpath", "-ldflags", "-s -w -X main.release="+version, "-o", binary, "./cmd/xre")
	return binary
}

// sharedFiles returns what every archive holds beside the program.
func sharedFiles(scratch, version string) []file {
	xre := build(scratch, version, runtime.GOOS, runtime.GOARCH)
	files := collect(os.DirFS("."), "LICENSE", "README.md", "CONTRIBUTING.md", "docs", "examples")
	files = slices.DeleteFunc(files, func(f file) bool { return f.name == "docs/docs.go" })
	shells := [][2]string{{"bash", "xre.bash"}, {"zsh", "_xre"}, {"fish", "xre.fish"}, {"powershell", "xre.ps1"}}
	for _, shell := range shells {
		completion := script.Output(exec.Command(xre, "completion", shell[0]))
		files = append(files, file{"completions/" + shell[1], 0o644, completion})
	}
	script.Output(exec.Command(xre, "man", filepath.Join(scratch, "man")))
	return append(files, collect(os.DirFS(scratch), "man")...)
}

// licences gathers the licences of the code that is linked in, which ask to travel with it.
func licences(system, arch string) (text []byte) {
	const format = "{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{else}}Go {{.Root}}{{end}}"
	list := goFor(system, arch, "list", "-deps", "-f", format, "./cmd/xre")
	for _, line := range slices.Compact(slices.Sorted(strings.Lines(string(list)))) {
		module, dir, _ := strings.Cut(strings.TrimSpace(line), " ")
		names, _ := doublestar.Glob(os.DirFS(dir), "{LICENSE,NOTICE}*")
		for _, f := range collect(os.DirFS(dir), names...) {
			text = fmt.Appendf(text, "==== %s: %s ====\n\n%s\n", module, f.name, f.data)
		}
	}
	return text
}

func goFor(system, arch string, args ...string) []byte {
	cmd := exec.Command("go", args...)
	cmd.Env = append(cmd.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+arch)
	return script.Output(cmd)
}
