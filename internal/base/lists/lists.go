// Package lists has the operations on slices that package slices lacks. None changes its argument.
package lists

// Map returns f of each element, in order.
func Map[T, U any](list []T, f func(T) U) []U {
	mapped := make([]U, len(list))
	for i, x := range list {
		mapped[i] = f(x)
	}
	return mapped
}

// Filter returns the elements that pass a test, or nil if none does.
func Filter[T any](list []T, test func(T) bool) (passed []T) {
	for _, x := range list {
		if test(x) {
			passed = append(passed, x)
		}
	}
	return passed
}

// All reports whether every element passes a test.
func All[T any](list []T, test func(T) bool) bool {
	for _, x := range list {
		if !test(x) {
			return false
		}
	}
	return true
}
