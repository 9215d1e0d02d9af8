// Package ordered works on a stream of items in parallel, and delivers them in
// the order in which they came.
//
// A channel of results would need a buffer for each item and a step that sorts
// them. Instead a fixed ring of slots goes round: the caller fills a slot, a
// goroutine works on it, and it is delivered when the caller next needs it. So
// memory is bounded, buffers are reused, and when an item is delivered depends
// only on the caller's calls, never on timing.
package ordered

import (
	"sync"

	"github.com/sdfs-big/sdfs-big/internal/bug"
)

// Ring is such a pipeline. One goroutine calls its methods:
//
//	ring := ordered.New(make([]chunk, 2*threads), threads, parse, store)
//	defer ring.Close()
//	for more {
//		c, err := ring.Next()
//		... fill c ...
//		ring.Start()
//	}
//	return ring.Drain()
//
// After an error, only Close may be called.
type Ring[T any] struct {
	slots   []T
	work    func(*T)
	deliver func(*T) error

	states  []state
	oldest  int           // the slot to deliver next
	busy    int           // slots started and not yet delivered
	permits chan struct{} // one is held during each call of work
}

type state struct {
	running sync.WaitGroup
	panic   *bug.Panic
}

// New returns a Ring over slots, of which there is at least one. work is called
// for up to workers slots at once, and keeps any error in its slot. deliver is
// called on the caller's goroutine, from Next and Drain, which also raise a panic
// of work. With one slot or one worker, no goroutine is started.
func New[T any](slots []T, workers int, work func(*T), deliver func(*T) error) *Ring[T] {
	return &Ring[T]{
		slots: slots, work: work, deliver: deliver,
		states:  make([]state, len(slots)),
		permits: make(chan struct{}, max(1, min(workers, len(slots)))),
	}
}

// Next returns a slot to fill, as its last use left it. If none is free, it first
// delivers the oldest. Until Start is called, it returns the same slot again.
func (r *Ring[T]) Next() (*T, error) {
	if r.busy == len(r.slots) {
		if err := r.deliverOldest(); err != nil {
			return nil, err
		}
	}
	return &r.slots[r.free()], nil
}

func (r *Ring[T]) free() int { return (r.oldest + r.busy) % len(r.slots) }

// Start hands the slot that Next returned to work.
func (r *Ring[T]) Start() {
	if r.busy == len(r.slots) {
		panic("ordered: Start without Next")
	}
	slot, state := &r.slots[r.free()], &r.states[r.free()]
	r.busy++
	if cap(r.permits) == 1 {
		r.work(slot)
		return
	}
	state.running.Go(func() {
		r.permits <- struct{}{}
		state.panic = bug.Catch(func() { r.work(slot) })
		<-r.permits
	})
}

// Drain delivers every slot that was started. The Ring may then be used again.
func (r *Ring[T]) Drain() error {
	for r.busy > 0 {
		if err := r.deliverOldest(); err != nil {
			return err
		}
	}
	return nil
}

func (r *Ring[T]) deliverOldest() error {
	slot, state := &r.slots[r.oldest], &r.states[r.oldest]
	state.running.Wait()
	r.oldest, r.busy = (r.oldest+1)%len(r.slots), r.busy-1
	if state.panic != nil {
		panic(state.panic)
	}
	return r.deliver(slot)
}

// Close waits for the work that is under way, and delivers none of it.
func (r *Ring[T]) Close() {
	for i := range r.states {
		r.states[i].running.Wait()
	}
	r.oldest, r.busy = r.free(), 0
}
