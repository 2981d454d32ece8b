package browser

import (
	"context"
	"flag"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
)

var pictures = flag.String("pictures", "", "save a picture of each tab in this `DIR`")

func servePlayground(t *testing.T) string {
	dir := t.TempDir()
	if out, err := exec.Command("go", "run", "-C", repository, "./internal/cmd/playground", "-o", dir).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	server := httptest.NewServer(http.FileServer(http.Dir(dir)))
	t.Cleanup(server.Close)
	return server.URL
}

func awaitVerdict(ctx context.Context, t *testing.T, start string) {
	t.Helper()
	run(ctx, t, chromedp.WaitReady(chromedp.CSS("#verdict")))
	for ctx.Err() == nil {
		has, _ := chromedp.Run(ctx, chromedp.Evaluate[bool](`verdict.value.startsWith(`+strconv.Quote(start)+`)`))
		if has {
			return
		}
		run(ctx, t, chromedp.Sleep(50*time.Millisecond))
	}
}

func typeIn(field, text string) chromedp.Action[chromedp.Void] {
	return chromedp.Evaluate[chromedp.Void](`{const field = document.getElementById("` + field + `");
		field.value = ` + strconv.Quote(text) + `; field.dispatchEvent(new Event("input"))}`)
}

// look checks that the page fits a phone and a desktop.
func look(ctx context.Context, t *testing.T, name string) {
	for _, width := range []int64{375, 1100} {
		run(ctx, t, chromedp.EmulateViewport(width, 600))
		expect(ctx, t, "document.documentElement.scrollWidth <= innerWidth", "true")
		if *pictures == "" {
			continue
		}
		picture, err := chromedp.Run(ctx, chromedp.FullScreenshot(100))
		if err != nil || os.WriteFile(filepath.Join(*pictures, name+strconv.FormatInt(width, 10)+".png"), picture, 0o600) != nil {
			t.Error("no picture", err)
		}
	}
}

const marked = `[...document.querySelectorAll("mark")].map(m => m.textContent)`

func TestThePlayground(t *testing.T) {
	ctx := open(t)
	home := servePlayground(t)
	run(ctx, t, chromedp.Navigate(home))
	awaitVerdict(ctx, t, "The document is not valid")
	expect(ctx, t, marked, "<tell,<qty")
	look(ctx, t, "check")

	run(ctx, t, chromedp.Click(chromedp.CSS("[value=compare]")))
	awaitVerdict(ctx, t, "The new schema breaks")
	expect(ctx, t, `findings.querySelector("pre").textContent.includes("<order>")`, "true")
	look(ctx, t, "compare")

	run(ctx, t, chromedp.Click(chromedp.CSS("[value=migrate]")))
	awaitVerdict(ctx, t, "The program is proved, and has migrated")
	expect(ctx, t, `program.value.includes("TODO") && output.textContent.includes("<phone>")`, "true")
	look(ctx, t, "migrate")

	// A slow question can be stopped, and the next is answered.
	run(ctx, t, chromedp.Click(chromedp.CSS("[value=compare]")))
	awaitVerdict(ctx, t, "The new schema breaks")
	run(ctx, t, typeIn("old", "start r[a[]{2000000}]"), typeIn("new", "start r[(a[], a[])*]"))
	awaitVerdict(ctx, t, "Working")
	run(ctx, t, chromedp.Click(chromedp.CSS("#stop")))
	awaitVerdict(ctx, t, "Stopped")
	const hostile = `start r["<img src=x onerror=alert(1)>😀"]`
	run(ctx, t, typeIn("old", hostile))
	awaitVerdict(ctx, t, "The new schema breaks")
	expect(ctx, t, "document.images.length", "0")

	// The link holds it all, and nothing is asked of another site.
	link, err := chromedp.Run(ctx, chromedp.Evaluate[string]("location.href"))
	if err != nil {
		t.Fatal(err)
	}
	run(ctx, t, chromedp.Navigate("about:blank"), chromedp.Navigate(link))
	awaitVerdict(ctx, t, "The new schema breaks")
	expect(ctx, t, "old.value", hostile)
	expect(ctx, t, `performance.getEntriesByType("resource").every(r => r.name.startsWith(origin))`, "true")
}
