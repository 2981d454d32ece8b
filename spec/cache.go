package spec

import "sync"

// cacheSize bounds a cache, since every document may name a schema of its own.
const cacheSize = 64

// A cache loads each value once, however many goroutines ask for it at the same time.
type cache[K comparable, V any] struct {
	mu      sync.Mutex
	entries map[K]func() (V, error)
}

func (c *cache[K, V]) get(key K, load func() (V, error)) (V, error) {
	c.mu.Lock()
	entry := c.entries[key]
	if entry == nil {
		if c.entries == nil || len(c.entries) >= cacheSize {
			c.entries = map[K]func() (V, error){}
		}
		entry = sync.OnceValues(load)
		c.entries[key] = entry
	}
	c.mu.Unlock()
	return entry()
}
