package memo

// Recursive ties a recursive function, so that it works once on each key. Step is given the result to recurse with.
func Recursive[K comparable, V any](step func(key K, recurse func(K) V) V) func(K) V {
	var results Map[K, V]
	var recurse func(K) V
	compute := func(key K) V { return step(key, recurse) }
	recurse = func(key K) V { return results.Of(key, compute) }
	return recurse
}
