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
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"
)

var platforms = []string{"linux/amd64", "linux/arm64", "darwin/amd64", "darwin/arm64", "windows/amd64", "windows/arm64"}

func main() {
	log.SetFlags(0)
	out := flag.String("o", "dist", "the `folder` to write to")
	flag.Parse()
	if flag.NArg() == 0 {
		log.Fatal("usage: go run ./internal/cmd/release [-o DIR] VERSION [OS/ARCH...]")
	}
	if flag.NArg() > 1 {
		platforms = flag.Args()[1:]
	}
	if err := release(*out, flag.Arg(0)); err != nil {
		log.Fatal(err)
	}
}

func release(out, version string) error {
	scratch, err := os.MkdirTemp("", "xre-release")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	shared, err := sharedFiles(scratch, version)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(out, 0o777); err != nil {
		return err
	}
	var sums []byte
	for _, platform := range platforms {
		name, archive, err := archiveFor(platform, scratch, version, shared)
		if err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(out, name), archive, 0o666); err != nil {
			return err
		}
		fmt.Println(filepath.Join(out, name))
		sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(archive), name)
	}
	return os.WriteFile(filepath.Join(out, "checksums.txt"), sums, 0o666)
}

func archiveFor(platform, scratch, version string, shared []file) (name string, archive []byte, err error) {
	system, arch, _ := strings.Cut(platform, "/")
	binary, err := build(scratch, version, system, arch)
	if err != nil {
		return "", nil, err
	}
	program, err := os.ReadFile(binary)
	if err != nil {
		return "", nil, err
	}
	notices, err := licences(system, arch)
	if err != nil {
		return "", nil, err
	}
	folder := fmt.Sprintf("xre_%s_%s_%s", strings.TrimPrefix(version, "v"), system, arch)
	own := []file{{filepath.Base(binary), 0o755, program}, {"THIRD-PARTY-LICENSES", 0o644, notices}}
	files := slices.Concat(own, shared)
	if system == "windows" {
		archive, err = zipped(folder, files)
		return folder + ".zip", archive, err
	}
	archive, err = tarred(folder, files)
	return folder + ".tar.gz", archive, err
}

func build(scratch, version, system, arch string) (binary string, err error) {
	binary = filepath.Join(scratch, system+"_"+arch, "xre")
	if system == "windows" {
		binary += ".exe"
	}
	cmd := goFor(system, arch, "build", "-trimpath", "-ldflags",
		"-s -w -X main.release="+version, "-o", binary, "./cmd/xre")
	if err := cmd.Run(); err != nil {
		return "", fmt.Errorf("building for %s/%s: %w", system, arch, err)
	}
	return binary, nil
}

// sharedFiles returns what every archive holds beside the program.
func sharedFiles(scratch, version string) ([]file, error) {
	xre, err := build(scratch, version, runtime.GOOS, runtime.GOARCH)
	if err != nil {
		return nil, err
	}
	if err := exec.Command(xre, "man", filepath.Join(scratch, "man")).Run(); err != nil {
		return nil, fmt.Errorf("writing the manual pages: %w", err)
	}
	pages, err := collect(os.DirFS(scratch), "man")
	if err != nil {
		return nil, err
	}
	files, err := collect(os.DirFS("."), "LICENSE", "README.md", "docs", "examples")
	if err != nil {
		return nil, err
	}
	shells := [][2]string{{"bash", "xre.bash"}, {"zsh", "_xre"}, {"fish", "xre.fish"}, {"powershell", "xre.ps1"}}
	for _, shell := range shells {
		script, err := exec.Command(xre, "completion", shell[0]).Output()
		if err != nil {
			return nil, fmt.Errorf("writing the completions for %s: %w", shell[0], err)
		}
		files = append(files, file{"completions/" + shell[1], 0o644, script})
	}
	return append(files, pages...), nil
}

// licences gathers the licences of the code that is linked in, which ask to travel with it.
func licences(system, arch string) (text []byte, err error) {
	const format = "{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{else}}Go {{.Root}}{{end}}"
	list, err := goFor(system, arch, "list", "-deps", "-f", format, "./cmd/xre").Output()
	if err != nil {
		return nil, err
	}
	for _, line := range slices.Compact(slices.Sorted(strings.Lines(string(list)))) {
		module, dir, _ := strings.Cut(strings.TrimSpace(line), " ")
		names, _ := doublestar.Glob(os.DirFS(dir), "{LICENSE,NOTICE}*")
		found, err := collect(os.DirFS(dir), names...)
		if err != nil {
			return nil, err
		}
		for _, f := range found {
			text = fmt.Appendf(text, "==== %s: %s ====\n\n%s\n", module, f.name, f.data)
		}
	}
	return text, nil
}

func goFor(system, arch string, args ...string) *exec.Cmd {
	cmd := exec.Command("go", args...)
	cmd.Env, cmd.Stderr = append(cmd.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+arch), os.Stderr
	return cmd
}
