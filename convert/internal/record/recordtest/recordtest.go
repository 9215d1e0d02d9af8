// Package recordtest collects what a binary reader sends, for its tests.
package recordtest

import (
	"errors"
	"fmt"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
)

// ErrFull stops a fuzzed input that describes a huge graph.
var ErrFull = errors.New("too large for a test")

const maxItems, maxBytes = 1 << 18, 64 << 20

// Sink is a record.Sink that keeps everything.
type Sink struct {
	Pairs    []record.Pair
	Labels   []string
	Declared uint64
}

// Add implements record.Sink.
func (s *Sink) Add(batch *record.Batch) error {
	s.Pairs = append(s.Pairs, batch.Pairs...)
	var start uint32
	for _, end := range batch.Ends {
		s.Labels, start = append(s.Labels, string(batch.Text[start:end])), end
	}
	return s.check()
}

// DeclareRange implements record.Sink.
func (s *Sink) DeclareRange(_ string, _, count uint64) error {
	s.Declared += count
	return s.check()
}

// Reserve implements record.Reserver.
func (s *Sink) Reserve(bytes uint64) error {
	if bytes > maxBytes {
		return ErrFull
	}
	return nil
}

func (s *Sink) check() error {
	if len(s.Pairs)+len(s.Labels) > maxItems || s.Declared > maxItems {
		return ErrFull
	}
	return nil
}

// String lists the pairs, and then the labels.
func (s *Sink) String() string { return fmt.Sprint(s.Pairs, s.Labels) }
