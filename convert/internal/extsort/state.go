package extsort

import (
	"context"
	"errors"
	"io"
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/sdfs-big/sdfs-big/internal/bigmem"
)

// ErrDamaged reports a file of runs that is not what a State describes.
var ErrDamaged = errors.New("it is cut short or fails its checksum")

// State describes a file of runs so that another process can take it over.
type State struct {
	Runs     []Run  `json:"runs"`
	Bytes    int64  `json:"bytes"`
	Checksum uint64 `json:"checksum"`
}

// Resume makes a new Sorter keep its runs in its file from the start, so that
// Sync can be used. It takes over the runs of a State, which may be empty.
func (s *Sorter) Resume(ctx context.Context, state State) error {
	if err := s.log.spill(); err != nil {
		return err
	}
	s.log.sum = xxhash.New()
	buffer := bigmem.Bytes(s.Buffer()[:s.runKeys])
	for s.log.size < state.Bytes {
		part := buffer[:min(int64(len(buffer)), state.Bytes-s.log.size)]
		if _, err := s.log.file.ReadAt(part, s.log.size); errors.Is(err, io.EOF) {
			return ErrDamaged
		} else if err != nil || ctx.Err() != nil {
			return errors.Join(ctx.Err(), err)
		}
		_, _ = s.log.sum.Write(part) // a hash takes everything
		s.log.size += int64(len(part))
	}
	if state.Bytes > 0 && s.log.sum.Sum64() != state.Checksum {
		return ErrDamaged
	}
	s.runs = slices.Clone(state.Runs) // Drop changes the list, and the caller may save state again
	return s.log.file.Truncate(state.Bytes)
}

// Sync finishes the work under way and makes all runs durable.
func (s *Sorter) Sync() (State, error) {
	runs, err := s.Runs()
	if err == nil {
		err = s.log.file.Sync()
	}
	return State{Runs: runs, Bytes: s.log.size, Checksum: s.log.sum.Sum64()}, err
}
