package browser

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp"
)

const shown = `[...document.querySelectorAll(".change")].filter(c => c.checkVisibility())`

func openReport(t *testing.T) string {
	compat := exec.Command(command(t), "compat", "testdata/v1.rnc", "testdata/v2.rnc", "--changes", "--format", "html")
	page, err := compat.Output()
	if compat.ProcessState.ExitCode() != 1 {
		t.Fatalf("xre compat: %v", err)
	}
	path := filepath.Join(t.TempDir(), "report.html")
	if err := os.WriteFile(path, page, 0o600); err != nil {
		t.Fatal(err)
	}
	return "file://" + filepath.ToSlash(path)
}

func TestTheReport(t *testing.T) {
	ctx := open(t)
	run(ctx, t, chromedp.EmulateViewport(375, 700), chromedp.Navigate(openReport(t)+"#change-1"))
	expect(ctx, t, `[...document.querySelectorAll("h3")].map(h => h.textContent)`, "order,status")
	expect(ctx, t, `[...document.querySelectorAll("[open]")].map(c => c.id)`, "change-1")
	expect(ctx, t, shown+".length", "4")

	// A schema's text stays text, the page loads nothing, and it fits a phone.
	run(ctx, t, chromedp.Click(chromedp.CSS("button")))
	expect(ctx, t, `document.querySelectorAll("[open]").length`, "4")
	expect(ctx, t, `document.body.innerText.includes("</script><img src=x onerror=document.title=1>")`, "true")
	expect(ctx, t, `document.images.length + performance.getEntriesByType("resource").length`, "0")
	expect(ctx, t, `document.documentElement.scrollWidth <= innerWidth`, "true")

	run(ctx, t, chromedp.SendKeys(chromedp.CSS("[type=search]"), "PHONE order"))
	expect(ctx, t, shown+".map(c => c.dataset.class)", "breaking,added")
	expect(ctx, t, `document.querySelectorAll("section:not([hidden])").length`, "1")
	run(ctx, t, chromedp.Click(chromedp.CSS("[value=added]")))
	expect(ctx, t, `document.querySelector("output").value`, "1 of 4")
}
