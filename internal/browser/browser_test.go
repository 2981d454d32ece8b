// Package browser tries xre's pages in Chromium. It is a module of its own, so that users do not download its driver.
package browser

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
)

const repository = "../.."

// open starts a browser that reaches for nothing by itself, or skips the test if there is none.
func open(t *testing.T) context.Context {
	path, err := exec.LookPath("chromium")
	if err != nil {
		t.Skip("chromium is not installed")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path),
		chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-quic", true))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox) // it refuses to start otherwise
	}
	ctx, cancel := context.WithTimeout(context.Background(), 3*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)
	return ctx
}

func run(ctx context.Context, t *testing.T, actions ...chromedp.Action[chromedp.Void]) {
	t.Helper()
	if err := chromedp.Do(ctx, actions...); err != nil {
		t.Fatal(err)
	}
}

// expect holds the value of a script, as a text, against what it should be.
func expect(ctx context.Context, t *testing.T, script, want string) {
	t.Helper()
	got, err := chromedp.Run(ctx, chromedp.Evaluate[string]("String("+script+")"))
	if err != nil || got != want {
		t.Errorf("%s is %q, want %q (error: %v)", script, got, want, err)
	}
}

// command returns the path of xre: that in $XRE, or else one that it builds.
func command(t *testing.T) string {
	if path := os.Getenv("XRE"); path != "" {
		return path
	}
	path := filepath.Join(t.TempDir(), "xre")
	if out, err := exec.Command("go", "build", "-C", repository, "-pgo=off", "-o", path, "./cmd/xre").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	return path
}
