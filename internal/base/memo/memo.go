// Package memo keeps the results of pure functions. The zero value of each type is ready for use.
package memo

import "sync"

// A Map holds the results of a function, for one goroutine.
type Map[K comparable, V any] map[K]V

// Of returns compute(key), which it calls once for each key. Compute may ask m about other keys.
func (m *Map[K, V]) Of(key K, compute func(K) V) V {
	v, known := (*m)[key]
	if known {
		return v
	}
	v = compute(key)
	m.put(key, v)
	return v
}

func (m *Map[K, V]) put(key K, v V) {
	if *m == nil {
		*m = Map[K, V]{}
	}
	(*m)[key] = v
}

// A Shared is a [Map] that is safe for concurrent use.
type Shared[K comparable, V any] struct {
	mu      sync.Mutex
	results Map[K, V]
}

// Of returns compute(key). It holds no lock while compute runs, so that compute may recurse.
// Two goroutines may therefore compute one key; both get the result that came first.
func (s *Shared[K, V]) Of(key K, compute func(K) V) V {
	s.mu.Lock()
	v, known := s.results[key]
	s.mu.Unlock()
	if known {
		return v
	}
	v = compute(key)
	s.mu.Lock()
	defer s.mu.Unlock()
	if first, known := s.results[key]; known {
		return first
	}
	s.results.put(key, v)
	return v
}

// A Once holds one result, and is safe for concurrent use.
// Unlike [sync.OnceValue], it allocates nothing, so a struct can afford many that it seldom uses.
type Once[V any] struct {
	once  sync.Once
	value V
}

// Get returns what compute gave at the first call.
func (o *Once[V]) Get(compute func() V) V {
	o.once.Do(func() { o.value = compute() })
	return o.value
}

// Recursive ties a recursive function, so that it works once on each key. Step is given the result to recurse with.
func Recursive[K comparable, V any](step func(key K, recurse func(K) V) V) func(K) V {
	var results Map[K, V]
	var recurse func(K) V
	compute := func(key K) V { return step(key, recurse) }
	recurse = func(key K) V { return results.Of(key, compute) }
	return recurse
}
