package batch

import (
	"io"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
)

const (
	patience = time.Second // work that ends sooner shows no bar
	redraw   = 200 * time.Millisecond
)

// A Progress shows a bar on a terminal once the work has turned out to be long.
// The nil Progress shows nothing.
type Progress struct {
	mu          sync.Mutex
	terminal    io.Writer
	total, done int
	timer       *time.Timer // nil once stopped
	bar         *progressbar.ProgressBar
}

// StartProgress starts the clock on a number of files.
func StartProgress(terminal io.Writer, total int) *Progress {
	p := &Progress{terminal: terminal, total: total}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.timer = time.AfterFunc(patience, p.draw)
	return p
}

// The bar is a courtesy, so errors in drawing it are dropped.
func (p *Progress) draw() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.timer == nil {
		return
	}
	if p.bar == nil {
		p.bar = progressbar.NewOptions(p.total, progressbar.OptionSetWriter(p.terminal), progressbar.OptionShowCount(),
			progressbar.OptionSetDescription("files"), progressbar.OptionClearOnFinish())
	}
	_ = p.bar.Set(p.done)
	_ = p.bar.RenderBlank()
	p.timer.Reset(redraw)
}

// Step counts one file, and calls report with the bar out of the way if report is going to print.
func (p *Progress) Step(prints bool, report func() error) error {
	if p != nil {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.done++
		if prints {
			p.clear()
		}
	}
	return report()
}

// Stop takes the bar away.
func (p *Progress) Stop() {
	if p != nil {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.timer.Stop()
		p.timer = nil
		p.clear()
	}
}

func (p *Progress) clear() {
	if p.bar != nil {
		_ = p.bar.Clear()
	}
}
