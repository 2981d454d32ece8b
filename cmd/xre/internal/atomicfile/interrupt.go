package atomicfile

import (
	"io/fs"
	"os"
	"os/signal"
	"sync"
	"syscall"
)

// drafts are the temporary files being written, which an interrupt must not leave behind.
var drafts registry

type registry struct {
	mu   sync.Mutex
	open map[*draft]bool
}

func (r *registry) create(path string, old fs.FileInfo) (*draft, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.open == nil {
		r.open = map[*draft]bool{}
		r.watchSignals()
	}
	d, err := newDraft(path, old)
	if err == nil {
		r.open[d] = true
	}
	return d, err
}

// discard removes d, unless it has replaced its file.
func (r *registry) discard(d *draft) {
	r.mu.Lock()
	defer r.mu.Unlock()
	delete(r.open, d)
	_ = d.remove() // the error that led here is the one to report
}

func (r *registry) watchSignals() {
	signals := make(chan os.Signal, 1)
	for _, s := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGPIPE} {
		if !signal.Ignored(s) { // as under nohup
			signal.Notify(signals, s)
		}
	}
	go func() {
		number, _ := (<-signals).(syscall.Signal)
		Exit(128 + int(number)) // as a shell reports death by a signal
	}()
}

// Exit ends the process at once, and leaves no draft behind.
func Exit(code int) {
	drafts.mu.Lock() // for good: no further draft may start
	for d := range drafts.open {
		_ = os.Remove(d.Name())
	}
	os.Exit(code)
}
