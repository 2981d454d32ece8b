package piecewise

import "iter"

// Ahead returns the same sequence, made on another goroutine, with up to some items waiting.
// With fewer than two jobs it is the sequence itself.
func Ahead[T any](items iter.Seq2[T, error], jobs, waiting int) iter.Seq2[T, error] {
	if jobs < 2 {
		return items
	}
	type outcome struct {
		item T
		err  error
	}
	return func(yield func(T, error) bool) {
		made, unwanted := make(chan outcome, waiting), make(chan struct{})
		go func() {
			defer close(made)
			for item, err := range items {
				made <- outcome{item, err}
				select {
				case <-unwanted:
					return
				default:
				}
			}
		}()
		for o := range made {
			if !yield(o.item, o.err) {
				break
			}
		}
		close(unwanted)
		for range made { // so that nothing is at work once this returns
		}
	}
}
