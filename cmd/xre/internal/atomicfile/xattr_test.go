//go:build linux || darwin

package atomicfile

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/sys/unix"
)

func TestAFileWithALongNameKeepsItsAttributes(t *testing.T) {
	path := filepath.Join(t.TempDir(), strings.Repeat("n", 255))
	write := func() {
		err := Write(path, func(w io.Writer) error {
			_, err := io.WriteString(w, "new")
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	write()
	if err := unix.Setxattr(path, "user.origin", []byte("shop"), 0); err != nil {
		t.Skip("this disk has no extended attributes: ", err)
	}
	if err := os.Chmod(path, 0o444); err != nil {
		t.Fatal(err)
	}
	write()
	value, err := sized(func(into []byte) (int, error) { return unix.Getxattr(path, "user.origin", into) })
	if string(value) != "shop" {
		t.Errorf("the attribute is %q, %v", value, err)
	}
}
