package lists

import "slices"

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
