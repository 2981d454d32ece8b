package batch

import (
	"fmt"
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
	stage       string // what is being counted
	total, done int
	lines       []string    // that are yet to be shown
	timer       *time.Timer // nil once stopped
	bar         *progressbar.ProgressBar
}

// StartProgress starts the clock on a number of things.
func StartProgress(terminal io.Writer, stage string, total int) *Progress {
	p := &Progress{terminal: terminal, stage: stage, total: total}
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
	for _, line := range p.lines {
		p.clear()
		fmt.Fprintln(p.terminal, line)
	}
	p.lines = nil
	if p.bar == nil {
		p.bar = progressbar.NewOptions(p.total, progressbar.OptionSetWriter(p.terminal), progressbar.OptionShowCount(),
			progressbar.OptionSetDescription(p.stage), progressbar.OptionClearOnFinish())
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

// Stage sets what is being counted, and how far that is.
func (p *Progress) Stage(stage string, done, total int) {
	if p != nil {
		p.mu.Lock()
		defer p.mu.Unlock()
		if stage != p.stage || total != p.total {
			p.clear()
			p.bar = nil
		}
		p.stage, p.done, p.total = stage, done, total
	}
}

// Say shows a line above the bar. Like the bar, it is dropped if the work ends soon.
func (p *Progress) Say(line string) {
	if p != nil {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.lines = append(p.lines, line)
	}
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
