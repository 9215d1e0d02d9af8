package extsort

import "github.com/sdfs-big/sdfs-big/convert/internal/ram"

// Work processes a buffer of keys, in parallel with other calls. spare is
// scratch of at least the same length. The function it returns is called on the
// Sorter's own goroutine, in order, and may still use both buffers.
type Work func(keys, spare []uint64) (deliver func() error)

type slot struct {
	keys, spare []uint64
	done        chan func() error // nil unless work is under way
}

// workers is a ring of buffers: the current one is being filled, and the others
// are being worked on.
type workers struct {
	slots   []slot
	current int
}

func newWorkers(budget *ram.Budget, slots, keys int) (w workers, err error) {
	w.slots = make([]slot, slots)
	for i := range w.slots {
		s := &w.slots[i]
		if s.keys, err = ram.Make[uint64](budget, keys); err != nil {
			return w, err
		}
		if s.spare, err = ram.Make[uint64](budget, encodedWords(keys)); err != nil {
			return w, err
		}
	}
	return w, nil
}

// buffer returns the current buffer, empty.
func (w *workers) buffer() []uint64 { return w.slots[w.current].keys[:0] }

// start hands the first n keys of the current buffer to work, and waits until
// the next buffer is free.
func (w *workers) start(n int, work Work) error {
	s := &w.slots[w.current]
	done := make(chan func() error, 1)
	s.done = done
	go func() { done <- work(s.keys[:n], s.spare) }()
	w.current = (w.current + 1) % len(w.slots)
	return w.slots[w.current].wait()()
}

// drain delivers all work that is under way.
func (w *workers) drain() error {
	for i := range w.slots {
		if err := w.slots[(w.current+i)%len(w.slots)].wait()(); err != nil {
			return err
		}
	}
	return nil
}

// abandon waits for all work and delivers none.
func (w *workers) abandon() {
	for i := range w.slots {
		w.slots[i].wait()
	}
}

func (s *slot) wait() (deliver func() error) {
	if s.done == nil {
		return func() error { return nil }
	}
	deliver, s.done = <-s.done, nil
	return deliver
}
