//go:build unix

package atomicfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func oldFile(t *testing.T) string {
	path := filepath.Join(t.TempDir(), "f.xml")
	must(t, os.WriteFile(path, []byte("old"), 0o600))
	return path
}

func wantFolder(t *testing.T, path, content string, files int) {
	t.Helper()
	got, err := os.ReadFile(path)
	must(t, err)
	entries, err := os.ReadDir(filepath.Dir(path))
	must(t, err)
	if string(got) != content || len(entries) != files {
		t.Errorf("the file holds %.20q and the folder %v; want %q and %d files", got, entries, content, files)
	}
}

func TestModeAndLinkAreKept(t *testing.T) {
	path := oldFile(t)
	must(t, os.Chmod(path, 0o767))
	must(t, os.Symlink("f.xml", path+".link"))
	must(t, Write(path+".link", writing([]byte("new"))))
	wantFolder(t, path, "new", 2)
	if info, err := os.Stat(path); err != nil || info.Mode() != 0o767 {
		t.Errorf("the mode is %v, %v", info.Mode(), err)
	}
}

func TestAFailedWriteChangesNothing(t *testing.T) {
	path, stop := oldFile(t), errors.New("stop")
	err := Write(path, func(w io.Writer) error { return errors.Join(writing(make([]byte, 1<<20))(w), stop) })
	if !errors.Is(err, stop) {
		t.Errorf("got %v", err)
	}
	wantFolder(t, path, "old", 1)
}

func TestADeviceIsNotReplaced(t *testing.T) {
	pipe := filepath.Join(t.TempDir(), "pipe")
	must(t, syscall.Mkfifo(pipe, 0o600))
	written := make(chan error)
	go func() { written <- Write(pipe, writing([]byte("new"))) }()
	wantFolder(t, pipe, "new", 1)
	must(t, <-written)
}

func TestADanglingLinkStaysALink(t *testing.T) {
	dir := t.TempDir()
	must(t, os.MkdirAll(filepath.Join(dir, "build", "deep"), 0o777))
	must(t, os.Symlink("build/deep", filepath.Join(dir, "short")))
	must(t, os.Symlink("short/../r.xml", filepath.Join(dir, "middle")))
	must(t, os.Symlink(filepath.Join(dir, "middle"), filepath.Join(dir, "latest")))
	must(t, Write(filepath.Join(dir, "latest"), writing([]byte("new"))))
	wantFolder(t, filepath.Join(dir, "build", "r.xml"), "new", 2)
	wantFolder(t, filepath.Join(dir, "latest"), "new", 4)
}

func TestALinkThatLeadsNowhereIsLeftAlone(t *testing.T) {
	for _, target := range []string{"link", "missing/r.xml"} {
		link := filepath.Join(t.TempDir(), "link")
		must(t, os.Symlink(target, link))
		err := Write(link, writing([]byte("new")))
		if now, _ := os.Readlink(link); err == nil || !strings.Contains(err.Error(), link) || now != target {
			t.Errorf("a link to %s gives %v, and now leads to %q", target, err, now)
		}
	}
}

func TestADescriptorIsWrittenWhereItStands(t *testing.T) {
	path := oldFile(t)
	log, err := os.OpenFile(path, os.O_WRONLY|os.O_TRUNC, 0)
	must(t, err)
	defer func() { must(t, log.Close()) }()
	if err := Write(fmt.Sprint("/dev/fd/", log.Fd()), writing([]byte("stray"))); !errors.Is(err, syscall.EBADF) {
		t.Errorf("a descriptor that the process opened for itself gives %v", err)
	}
	inherited, err := syscall.Dup(int(log.Fd()))
	must(t, err)
	defer func() { must(t, syscall.Close(inherited)) }()
	must(t, os.Symlink(fmt.Sprint("/dev/fd/", inherited), path+".link"))
	fmt.Fprint(log, "before ")
	must(t, Write(path+".link", writing([]byte("new"))))
	fmt.Fprint(log, " after")
	wantFolder(t, path, "before new after", 2)
	if !IsDescriptor(path+".link") || !IsDescriptor("/dev/stdout") || IsDescriptor(path) {
		t.Error("descriptors are not told from files")
	}
}

// TestMain lets the tests start this binary as a writer that stops half-way.
func TestMain(m *testing.M) {
	path := os.Getenv("ATOMICFILE_TEST_WRITE")
	if path == "" {
		os.Exit(m.Run())
	}
	fmt.Println(Write(path, func(w io.Writer) error {
		if _, err := w.Write(make([]byte, 1<<20)); err != nil {
			return err
		}
		fmt.Println("half-way")
		_, err := io.Copy(w, os.Stdin)
		return err
	}))
}

func TestASignalLeavesTheOldFile(t *testing.T) {
	for signal, files := range map[syscall.Signal]int{syscall.SIGTERM: 1, syscall.SIGKILL: 2} {
		path := oldFile(t)
		writer := exec.Command(os.Args[0])
		writer.Env = append(os.Environ(), "ATOMICFILE_TEST_WRITE="+path)
		_, err := writer.StdinPipe()
		must(t, err)
		out, err := writer.StdoutPipe()
		must(t, err)
		must(t, writer.Start())
		_, err = bufio.NewReader(out).ReadString('\n')
		must(t, err)
		must(t, writer.Process.Signal(signal))
		if writer.Wait() == nil {
			t.Errorf("the writer outlived %v", signal)
		}
		wantFolder(t, path, "old", files)
	}
}

func TestAFullDiskLeavesTheOldFile(t *testing.T) {
	path := oldFile(t)
	writer := exec.Command("sh", "-c", `ulimit -f 8 && exec "$0"`, os.Args[0])
	writer.Env = append(os.Environ(), "ATOMICFILE_TEST_WRITE="+path)
	out, err := writer.Output()
	must(t, err)
	if !strings.HasPrefix(string(out), "write "+path+": ") {
		t.Errorf("the writer said %q", out)
	}
	wantFolder(t, path, "old", 1)
}

func writing(data []byte) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	}
}
