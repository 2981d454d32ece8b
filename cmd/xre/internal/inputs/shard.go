package inputs

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// A Shard is one of several equal parts of a run, as a flag. The zero Shard is the whole run.
type Shard struct {
	index, count int
	dealt        int
}

// Take deals out the next piece of work, and reports whether it falls to this shard.
// Every shard must be offered the same pieces in the same order.
func (s *Shard) Take() bool {
	s.dealt++
	return s.count == 0 || (s.dealt-1)%s.count == s.index-1
}

// Set parses "I/N".
func (s *Shard) Set(text string) error {
	i, n, _ := strings.Cut(text, "/")
	index, err1 := strconv.Atoi(i)
	count, err2 := strconv.Atoi(n)
	if err1 != nil || err2 != nil || index < 1 || index > count {
		return errors.New("want I/N with I from 1 to N, such as 2/4")
	}
	*s = Shard{index: index, count: count}
	return nil
}

func (s *Shard) String() string {
	if s.count == 0 {
		return ""
	}
	return fmt.Sprintf("%d/%d", s.index, s.count)
}

// Type names the flag's value in help.
func (*Shard) Type() string { return "I/N" }
