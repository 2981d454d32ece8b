package value

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/xre/xre/xmlbridge"
)

func spelt(v Value) (items []string) {
	for item := range v.Items {
		items = append(items, string(item.Joined()))
	}
	return items
}

// offsets returns the offset before each item, and that after the last.
func offsets(v Value) []int {
	all := []int{0}
	for _, next, ok := v.Next(0); ok; _, next, ok = v.Next(next) {
		all = append(all, next)
	}
	return all
}

func TestSequencesAgreeWithSlices(t *testing.T) {
	tree, err := xmlbridge.Parse("", []byte("<r a='1'> <a>1</a> <!-- c --> <a>2</a>x<!-- c -->y<a>3</a> </r>"), xmlbridge.Options{})
	if err != nil {
		t.Fatal(err)
	}
	type sample struct {
		value Value
		items []string
	}
	samples := []sample{
		{}, {Int(-7), []string{"-7"}}, {String("t"), []string{"t"}}, {Chars([]byte("aé東")), []string{"a", "é", "東"}},
		{(&Document{Tree: tree}).Root().Content().Children(), []string{"1", "2", "xy", "3"}},
	}
	r := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		a, b := samples[r.IntN(len(samples))], samples[len(samples)-1-r.IntN(min(len(samples), 20))]
		var next sample
		switch r.IntN(4) {
		case 0:
			at := offsets(b.value)
			from := r.IntN(len(at))
			to := from + r.IntN(len(at)-from)
			next = sample{b.value.Slice(at[from], at[to]), b.items[from:to]}
		case 1:
			var rebuilt Builder
			for lead, item := range b.value.Led {
				rebuilt.Put(lead, item)
			}
			next = sample{rebuilt.Value(), b.items}
		default:
			next = sample{Concat(a.value, b.value, a.value), slices.Concat(a.items, b.items, a.items)}
		}
		if got := spelt(next.value); !slices.Equal(got, next.items) || len(offsets(next.value)) != len(got)+1 {
			t.Fatalf("got %s\nwant %s", strings.Join(got, " "), strings.Join(next.items, " "))
		}
		if len(next.items) < 300 {
			samples = append(samples, next)
		}
	}
}

func TestRopesStayBalanced(t *testing.T) {
	const n = 20_000
	var queue Value
	for i := range n {
		queue = Concat(queue, Int(int64(i)), Int(int64(i)))
		_, next, _ := queue.Next(0)
		queue = queue.From(next)
	}
	if first, _ := queue.First().AsInt(); first != n/2 || queue.depth() > 2*bits.Len(n) {
		t.Errorf("the first item is %d, and the rope is %d deep", first, queue.depth())
	}
}
