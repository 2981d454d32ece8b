package transform_test

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/xre/xre/transform"
)

// resultsEitherWay is resultsOf, and checks that sharing out the work, or streaming it, changes nothing.
func resultsEitherWay(t *testing.T, p *transform.Program, input string, o transform.RunOptions, limit int) []string {
	t.Helper()
	alone := resultsOf(t, p, input, o, limit)
	if shared := resultsOf(t, p, input, transform.Shared(o), limit); !slices.Equal(shared, alone) {
		t.Errorf("shared out, the results are\n%.2000q\nand alone\n%.2000q", shared, alone)
	}
	if len(input) > 10_000 || strings.Contains(alone[0], "-limit]") {
		return alone // which would take long, and streams have their own tests
	}
	if stream := streamed(t, p, input, transform.InPieces(o, 1+len(input)/500)); stream != alone[0] {
		t.Errorf("streamed, the result is\n%.2000q\nand not\n%.2000q", stream, alone[0])
	}
	return alone
}

func TestLargeDocumentsAreTheSameForAnyJobs(t *testing.T) {
	input := people(int(quickly(5000)) + 100)
	for _, c := range peoplePrograms {
		p := mustCompile(t, peopleTypes+c.main)
		for _, indent := range []bool{false, true} {
			alone := resultsOf(t, p, input, transform.RunOptions{Indent: indent}, 1)
			if !slices.Equal(resultsOf(t, p, input, transform.RunOptions{Indent: indent, Jobs: 2}, 1), alone) || len(alone[0]) < len(input)/10 {
				t.Errorf("%s gives another result on two goroutines than %.100q", c.name, alone)
			}
		}
	}
}

func TestWorkAheadDoesNotOutliveAnError(t *testing.T) {
	for _, form := range []string{"each", "rewrite"} {
		p := mustCompile(t, `
			fun forever(n as Int) -> n[] = forever(n)
			fun main(r[n[Int]*]) -> r[n[]*] { case r[ns] => r[`+form+` ns {
				case n[v] => if v == 1 then n[] else if v == 2 then error("second") else forever(v) }] }`)
		got := resultsEitherWay(t, p, "<r><n>1</n><n>2</n><n>3</n><n>3</n><n>3</n></r>", transform.RunOptions{}, 1)
		if !strings.Contains(got[0], "second") {
			t.Errorf("%s gives %q", form, got)
		}
	}
}

// A fullDisk takes so many bytes and no more.
type fullDisk struct {
	written bytes.Buffer
	room    int
}

var errFull = errors.New("the disk is full")

func (d *fullDisk) Write(p []byte) (int, error) {
	if d.room -= len(p); d.room < 0 {
		return 0, errFull
	}
	return d.written.Write(p)
}

func TestSharedWritingReportsAFullDisk(t *testing.T) {
	input, p := people(300), mustCompile(t, peopleTypes+peoplePrograms[1].main)
	whole := resultsOf(t, p, input, transform.RunOptions{}, 1)[0]
	for result, err := range p.Run(t.Context(), "in.xml", []byte(input), transform.Shared(transform.RunOptions{})) {
		if err != nil {
			t.Fatal(err)
		}
		for _, room := range []int{0, 100, len(whole) / 2, len(whole) - 1} {
			disk := &fullDisk{room: room}
			if err := result.Write(disk); !errors.Is(err, errFull) || !strings.HasPrefix(whole, disk.written.String()) {
				t.Errorf("with room for %d bytes: %v after %d", room, err, disk.written.Len())
			}
		}
	}
}
