package extsort

import (
	"github.com/sdfs-big/sdfs-big/convert/internal/ram"
	"github.com/sdfs-big/sdfs-big/internal/ordered"
)

// Work processes a buffer of keys, in parallel with other calls. spare is
// scratch of at least the same length. The function it returns is called on the
// Sorter's own goroutine, in order, and may still use both buffers.
type Work func(keys, spare []uint64) (deliver func() error)

type slot struct {
	keys, spare []uint64
	work        Work
	deliver     func() error
}

// workers is a ring of buffers: the current one is being filled, and the others
// are being worked on.
type workers struct {
	*ordered.Ring[slot]
	current *slot
}

func newWorkers(budget *ram.Budget, count, threads, keys int) (w workers, err error) {
	slots := make([]slot, count)
	for i := range slots {
		s := &slots[i]
		if s.keys, err = ram.Make[uint64](budget, keys); err != nil {
			return w, err
		}
		if s.spare, err = ram.Make[uint64](budget, encodedWords(keys)); err != nil {
			return w, err
		}
	}
	w.Ring = ordered.New(slots, threads, func(s *slot) { s.deliver = s.work(s.keys, s.spare) }, func(s *slot) error { return s.deliver() })
	w.current, err = w.Next()
	return w, err
}

// buffer returns the current buffer, empty.
func (w *workers) buffer() []uint64 { return w.current.keys[:0] }

// start hands the first n keys of the current buffer to work, and waits until
// the next buffer is free.
func (w *workers) start(n int, work Work) (err error) {
	w.current.keys, w.current.work = w.current.keys[:n], work
	w.Start()
	w.current, err = w.Next()
	return err
}
