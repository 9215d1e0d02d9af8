// Package extsort sorts any number of edges, as 64-bit keys, in fixed memory.
//
// The textbook method sorts runs as large as memory and merges them through a
// heap. It needs twice the memory of a run to sort by radix, and the heap takes
// a mispredicted branch per level per key, on one core. Here runs are a few
// megabytes, are sorted while the input is still being read, and are kept
// compressed, so that more fit before any goes to disk. To merge, the runs are
// cut into slabs of the same range of keys, and each slab is sorted again by
// radix, in the cache and on all cores.
package extsort

import (
	"io"
	"slices"

	"github.com/sdfs-big/sdfs-big/convert/internal/ram"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/fault"
)

const (
	minRunKeys = 1 << 11
	maxRunKeys = 1 << 21
	// goodRunKeys is the size to which runs may shrink so that more threads fit.
	goodRunKeys = 1 << 16
	// maxThreads is about what one goroutine can keep supplied with keys.
	maxThreads = 8
)

// Tag says what the keys of a run mean. Only the caller gives it a meaning.
type Tag string

// Run is a stretch of keys in the log.
type Run struct {
	Tag    Tag    `json:"tag"`
	Offset int64  `json:"offset"`
	Bytes  int64  `json:"bytes"`
	Keys   uint64 `json:"keys"`

	source io.ReaderAt // of an imported run, in place of the log
}

// Config configures a Sorter.
type Config struct {
	Threads int
	// Copies is how many equal keys must survive: 1 or 2.
	Copies int
	// BufferBytes is the most to use for sorting and merging.
	BufferBytes uint64
	// ResidentBytes is the most to use for finished runs. They also give way to
	// anything else that asks the budget for memory.
	ResidentBytes uint64
	// Create opens the file for runs, when it is first needed.
	Create func() (*fault.File, error)
}

// Sorter collects runs and merges them. It is for use by one goroutine at a
// time, and after an error is good only for Close.
type Sorter struct {
	budget  *ram.Budget
	workers workers
	log     runLog
	runs    []Run
	runKeys int
	copies  int
	sample  *Sample // nil unless one is being taken
	// cursorBytes is set aside for reading runs back.
	cursorBytes uint64
}

// New returns an empty Sorter, which must be closed before its budget is.
func New(budget *ram.Budget, config Config) (*Sorter, error) {
	keys := int(config.BufferBytes / 8)
	slots := max(2, min(config.Threads+1, maxThreads+1, keys/(2*goodRunKeys)))
	s := &Sorter{budget: budget, copies: config.Copies}
	s.runKeys = min(max(keys/(2*slots+1), minRunKeys), maxRunKeys)
	s.cursorBytes = max(4*uint64(s.runKeys), 8*(minCursorBytes+cursorStateBytes))
	s.log = runLog{budget: budget, pageBytes: 4 * int64(s.runKeys), maxBytes: config.ResidentBytes, create: config.Create}
	err := budget.Reserve(s.cursorBytes)
	if err == nil {
		s.workers, err = newWorkers(budget, slots, config.Threads, s.runKeys)
	}
	budget.Reclaim = s.log.spill
	return s, err
}

// Close waits for the workers and closes the file. It may be called twice.
func (s *Sorter) Close() {
	if s.workers.Ring != nil {
		s.workers.Close()
	}
	if s.log.file != nil {
		_ = s.log.file.Close() // whatever is to be kept has been synced
	}
}

// Buffer returns an empty slice, to be filled up to its capacity at most and
// given to Sort or Store.
func (s *Sorter) Buffer() []uint64 { return s.workers.buffer() }

// Sort makes a sorted run of the keys in the last Buffer.
func (s *Sorter) Sort(keys []uint64, tag Tag) error { return s.add(len(keys), tag, s.sort) }

// Store makes a run of the keys in the last Buffer as they are, for Read or Rewrite.
func (s *Sorter) Store(keys []uint64, tag Tag) error { return s.add(len(keys), tag, nil) }

func (s *Sorter) sort(keys, spare []uint64) []uint64 { return sortKeys(keys, spare, s.copies) }

func (s *Sorter) add(n int, tag Tag, sort func(keys, spare []uint64) []uint64) error {
	if n == 0 {
		return nil
	}
	return s.workers.start(n, func(keys, spare []uint64) func() error {
		if sort != nil {
			keys = sort(keys, spare)
		}
		data := encode(bigmem.Bytes(spare), keys)
		return func() error {
			if s.sample != nil && sort != nil {
				s.sample.offer(keys)
			}
			s.runs = append(s.runs, Run{Tag: tag, Offset: s.log.size, Bytes: int64(len(data)), Keys: uint64(len(keys))})
			return s.log.append(data)
		}
	})
}

// Runs waits for the work under way and lists the runs.
func (s *Sorter) Runs() ([]Run, error) {
	err := s.workers.Drain()
	return slices.Clone(s.runs), err
}

// Read passes the keys of a run to visit, an even number at a time but for the last.
func (s *Sorter) Read(run Run, visit func(keys []uint64) error) error {
	cursors, release, err := s.open([]Run{run})
	if err != nil {
		return err
	}
	defer release()
	for c := &cursors[0]; len(c.keys) > 0 && err == nil; {
		if err = visit(c.keys); err == nil {
			err = c.advance()
		}
	}
	return err
}

// Drop takes a run off the list. It can still be read.
func (s *Sorter) Drop(run Run) {
	at := slices.Index(s.runs, run)
	s.runs = slices.Delete(s.runs, at, at+1)
}

// Rewrite replaces a run with sorted runs of the keys that change makes of its
// keys. change is called concurrently.
func (s *Sorter) Rewrite(run Run, tag Tag, change func(keys []uint64)) error {
	s.Drop(run)
	gathered := s.Buffer()
	flush := func() error {
		err := s.add(len(gathered), tag, func(keys, spare []uint64) []uint64 {
			change(keys)
			return s.sort(keys, spare)
		})
		if err == nil {
			gathered = s.Buffer()
		}
		return err
	}
	err := s.Read(run, func(keys []uint64) (err error) {
		if len(gathered)+len(keys) > cap(gathered) {
			err = flush()
		}
		gathered = append(gathered, keys...)
		return err
	})
	if err != nil {
		return err
	}
	return flush()
}

// Spilled returns the size of the file of runs, or 0 if there is none.
func (s *Sorter) Spilled() int64 {
	if s.log.file == nil {
		return 0
	}
	return s.log.size
}
