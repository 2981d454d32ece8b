// Package cache keeps what is costly to load, within a bound: every document may name a schema of its own.
package cache

import "sync"

// Size is the most values that a cache holds.
const Size = 32

// A Cache loads each value once, however many goroutines ask for it at the same time. The zero Cache is empty.
type Cache[K comparable, V any] struct {
	mu      sync.Mutex
	entries map[K]func() (V, error)
}

// Get returns what load gave for the key, calling it if that is not known.
func (c *Cache[K, V]) Get(key K, load func() (V, error)) (V, error) {
	c.mu.Lock()
	entry := c.entries[key]
	if entry == nil {
		if c.entries == nil {
			c.entries = map[K]func() (V, error){}
		}
		// Any value may go. Dropping the oldest would miss every time in a cycle of too many.
		for old := range c.entries {
			if len(c.entries) < Size {
				break
			}
			delete(c.entries, old)
		}
		entry = sync.OnceValues(load)
		c.entries[key] = entry
	}
	c.mu.Unlock()
	return entry()
}
