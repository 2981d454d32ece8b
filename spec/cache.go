package spec

import (
	"sync"

	"github.com/xre/xre/retype"
)

// cacheSize bounds a cache, since every document may name a schema of its own.
const cacheSize = 64

// A cache loads each schema once, however many goroutines ask for it at the same time.
type cache[K comparable] struct {
	mu      sync.Mutex
	entries map[K]func() (*retype.Schema, error)
}

func (c *cache[K]) get(key K, load func() (*retype.Schema, error)) (*retype.Schema, error) {
	c.mu.Lock()
	entry := c.entries[key]
	if entry == nil {
		if c.entries == nil || len(c.entries) >= cacheSize {
			c.entries = map[K]func() (*retype.Schema, error){}
		}
		entry = sync.OnceValues(load)
		c.entries[key] = entry
	}
	c.mu.Unlock()
	return entry()
}
