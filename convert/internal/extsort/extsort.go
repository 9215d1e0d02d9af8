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
	"github.com/sdfs-big/sdfs-big/internal/fault"
	"github.com/sdfs-big/sdfs-big/internal/ordered"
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

// Work processes a buffer of keys, in parallel with other calls. spare is
// scratch of at least the same length. The function it returns is called on the
// Sorter's own goroutine, in order, and may still use both buffers.
type Work func(keys, spare []uint64) (deliver func() error)

type slot struct {
	keys, spare []uint64
	work        Work
	deliver     func() error
}

// Sorter collects runs and merges them. It is for use by one goroutine at a
// time, and after an error is good only for Close.
type Sorter struct {
	budget *ram.Budget
	// The current slot of the ring is being filled, and the others are being worked on.
	ring    *ordered.Ring[slot]
	current *slot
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
	slots := make([]slot, max(2, min(config.Threads+1, maxThreads+1, keys/(2*goodRunKeys))))
	s := &Sorter{budget: budget, copies: config.Copies}
	s.runKeys = min(max(keys/(2*len(slots)+1), minRunKeys), maxRunKeys)
	s.cursorBytes = max(4*uint64(s.runKeys), 8*(minCursorBytes+cursorStateBytes))
	s.log = runLog{budget: budget, pageBytes: 4 * int64(s.runKeys), maxBytes: config.ResidentBytes, create: config.Create}
	s.ring = ordered.New(slots, config.Threads, func(s *slot) { s.deliver = s.work(s.keys, s.spare) }, func(s *slot) error { return s.deliver() })
	err := budget.Reserve(s.cursorBytes)
	for i := 0; i < len(slots) && err == nil; i++ {
		if slots[i].keys, err = ram.Make[uint64](budget, s.runKeys); err == nil {
			slots[i].spare, err = ram.Make[uint64](budget, encodedWords(s.runKeys))
		}
	}
	s.current, budget.Reclaim = &slots[0], s.log.spill
	return s, err
}

// Close waits for the workers and closes the file. It may be called twice.
func (s *Sorter) Close() {
	s.ring.Close()
	if s.log.file != nil {
		_ = s.log.file.Close() // whatever is to be kept has been synced
	}
}

// Buffer returns an empty slice, to be filled up to its capacity at most and
// given to Sort or Store.
func (s *Sorter) Buffer() []uint64 { return s.current.keys[:0] }

// start hands the first n keys of the current buffer to work, and waits until
// the next buffer is free.
func (s *Sorter) start(n int, work Work) (err error) {
	s.current.keys, s.current.work = s.current.keys[:n], work
	s.ring.Start()
	s.current, err = s.ring.Next()
	return err
}

// Sort makes a sorted run of the keys in the last Buffer.
func (s *Sorter) Sort(keys []uint64, tag Tag) error { return s.add(len(keys), tag, s.sort) }

// Store makes a run of the keys in the last Buffer as they are, for Read or Rewrite.
func (s *Sorter) Store(keys []uint64, tag Tag) error { return s.add(len(keys), tag, nil) }

func (s *Sorter) sort(keys, spare []uint64) []uint64 { return sortKeys(keys, spare, s.copies) }

func (s *Sorter) add(n int, tag Tag, sort func(keys, spare []uint64) []uint64) error {
	if n == 0 {
		return nil
	}
	store := encoding(func(keys []uint64, data []byte) error {
		if s.sample != nil && sort != nil {
			s.sample.offer(keys)
		}
		s.runs = append(s.runs, Run{Tag: tag, Offset: s.log.size, Bytes: int64(len(data)), Keys: uint64(len(keys))})
		return s.log.append(data)
	})
	if sort == nil {
		return s.start(n, store)
	}
	return s.start(n, func(keys, spare []uint64) func() error { return store(sort(keys, spare), spare) })
}

// Runs waits for the work under way and lists the runs.
func (s *Sorter) Runs() ([]Run, error) {
	err := s.ring.Drain()
	return slices.Clone(s.runs), err
}

// Read passes the keys of a run to visit, an even number at a time but for the last.
func (s *Sorter) Read(run Run, visit func(keys []uint64) error) error {
	return s.eachBlock(run, func(c *cursor) error { return visit(c.keys) })
}

func (s *Sorter) eachBlock(run Run, visit func(*cursor) error) error {
	cursors, release, err := s.open([]Run{run})
	if err != nil {
		return err
	}
	defer release()
	for c := &cursors[0]; len(c.keys) > 0 && err == nil; {
		if err = visit(c); err == nil {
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
