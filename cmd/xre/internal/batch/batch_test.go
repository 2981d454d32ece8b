package batch

import (
	"errors"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

func TestResultsComeInOrderAndFewWait(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var next atomic.Int64
		err := Batch[int]{
			Size: 100, Workers: 4, Ahead: 3,
			Work: func(i int) int {
				if ahead := i - int(next.Load()); ahead >= 7 {
					t.Errorf("job %d started %d ahead", i, ahead)
				}
				time.Sleep(time.Duration(i*i%17) * time.Second)
				return i
			},
			Emit: func(i int) error {
				if want := int(next.Add(1)) - 1; i != want {
					t.Errorf("emitted %d, want %d", i, want)
				}
				return nil
			},
		}.Run()
		if err != nil || next.Load() != 100 {
			t.Errorf("emitted %d, error %v", next.Load(), err)
		}
	})
}

func TestAnErrorStopsTheBatch(t *testing.T) {
	closed := errors.New("closed")
	var started atomic.Int64
	err := Batch[int64]{Size: 1000, Workers: 3, Work: func(int) int64 { return started.Add(1) }, Emit: func(int64) error { return closed }}.Run()
	if !errors.Is(err, closed) || started.Load() > 3 {
		t.Errorf("%d jobs started, error %v", started.Load(), err)
	}
}

func TestTheBarShowsOnlyForLongWork(t *testing.T) {
	for took, want := range map[time.Duration]bool{patience / 2: false, 2 * patience: true} {
		synctest.Test(t, func(t *testing.T) {
			var terminal strings.Builder
			p := StartProgress(&terminal, "files", 4)
			if err := p.Step(false, func() error { return nil }); err != nil {
				t.Fatal(err)
			}
			time.Sleep(took)
			p.Stop()
			if got := strings.Contains(terminal.String(), "1/4"); got != want {
				t.Errorf("after %v the terminal shows %q", took, terminal.String())
			}
		})
	}
}

func TestLongWorkShowsItsStageAndWhatItHasFound(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var terminal strings.Builder
		p := StartProgress(&terminal, "schemas", 2)
		p.Say("found: one")
		p.Stage("witnesses", 3, 7)
		time.Sleep(2 * patience)
		p.Stop()
		shown := terminal.String()
		if strings.Count(shown, "found: one\n") != 1 || !strings.Contains(shown, "witnesses") || !strings.Contains(shown, "3/7") {
			t.Errorf("the terminal shows %q", shown)
		}
	})
}
