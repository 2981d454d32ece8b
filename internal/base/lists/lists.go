// Package lists has the operations on slices that package slices lacks. None changes its argument.
package lists

import "slices"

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

// FlatMap returns the lists that f gives for the elements, one after the other.
func FlatMap[T, U any](list []T, f func(T) []U) []U { return slices.Concat(Map(list, f)...) }

// Find returns the first element that passes a test, or the zero value.
func Find[T any](list []T, test func(T) bool) (found T) {
	if i := slices.IndexFunc(list, test); i >= 0 {
		return list[i]
	}
	return found
}

// GroupBy returns the elements with each key, in order.
func GroupBy[T any, K comparable](list []T, key func(T) K) map[K][]T {
	groups := map[K][]T{}
	for _, x := range list {
		k := key(x)
		groups[k] = append(groups[k], x)
	}
	return groups
}

// Distinct returns the first element of each value, in order.
func Distinct[T comparable](list []T) []T { return DistinctBy(list, func(x T) T { return x }) }

// DistinctBy returns the first element with each key, in order.
func DistinctBy[T any, K comparable](list []T, key func(T) K) []T {
	seen := make(map[K]bool, len(list))
	return slices.DeleteFunc(slices.Clone(list), func(x T) bool {
		k := key(x)
		repeated := seen[k]
		seen[k] = true
		return repeated
	})
}

// Groups is GroupBy, as a list in the order in which the keys first appear.
func Groups[T any, K comparable](list []T, key func(T) K) (groups [][]T) {
	at := map[K]int{}
	for _, item := range list {
		k := key(item)
		if _, seen := at[k]; !seen {
			at[k], groups = len(groups), append(groups, nil)
		}
		groups[at[k]] = append(groups[at[k]], item)
	}
	return groups
}
