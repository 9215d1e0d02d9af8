package driver

import (
	"errors"
	"sync"
)

// A source hands nothing but the batch from Sift to Take. So a batch that has more
// to tell stays behind in a locker, and a ticket travels in its place: one edge,
// whose U is the locker's number. It lies over the first edge of the batch, since a
// source may count on getting a part of its own memory back.

type locker[S any] struct {
	number  uint32
	ticket  *Edge
	covered Edge // by the ticket
	batch   []Edge
	scratch S
}

type lockers[S any] struct {
	mu        sync.Mutex
	all, free []*locker[S]
}

var errCopied = errors.New("the source visited a batch that it had not filtered")

// WithScratch returns the Sift and the Take of a rule whose workers find more in a
// batch than edges, such as a count. Each batch has an S to itself from sift until
// take, and the S is then reused as it is. take is not called for a skipped or
// empty block.
func WithScratch[S any](sift func([]Edge, *S) []Edge, take func([]Edge, *S) error) (func([]Edge) []Edge, func([]Edge) error) {
	room := new(lockers[S])
	return func(batch []Edge) []Edge {
			if len(batch) == 0 {
				return batch
			}
			l := room.claim(&batch[0])
			l.batch = sift(batch, &l.scratch)
			l.covered, batch[0] = batch[0], Edge{U: l.number}
			return batch[:1]
		}, func(ticket []Edge) error {
			if len(ticket) == 0 {
				return nil
			}
			l := room.find(ticket)
			if l == nil {
				return errCopied
			}
			defer room.release(l)
			ticket[0] = l.covered
			return take(l.batch, &l.scratch)
		}
}

func (r *lockers[S]) claim(ticket *Edge) (l *locker[S]) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if last := len(r.free) - 1; last >= 0 {
		l, r.free = r.free[last], r.free[:last]
	} else {
		l = &locker[S]{number: uint32(len(r.all))}
		r.all = append(r.all, l)
	}
	l.ticket = ticket
	return l
}

// find returns nil for a copy of a ticket, since a source that copies its batches may
// have overwritten the one in the locker.
func (r *lockers[S]) find(ticket []Edge) *locker[S] {
	r.mu.Lock()
	defer r.mu.Unlock()
	if i := int(ticket[0].U); i < len(r.all) && &ticket[0] == r.all[i].ticket {
		return r.all[i]
	}
	return nil
}

func (r *lockers[S]) release(l *locker[S]) {
	r.mu.Lock()
	defer r.mu.Unlock()
	l.ticket, r.free = nil, append(r.free, l)
}
