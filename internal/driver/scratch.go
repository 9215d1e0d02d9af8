package driver

import (
	"errors"
	"sync"
)

// A source hands nothing but the batch from Sift to Take. So a batch that has more
// to tell stays behind in a locker, and a ticket travels in its place: one edge,
// whose U is the locker's number.

type locker[S any] struct {
	ticket  [1]Edge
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
// take, and the S is then reused as it is. take is not called for a skipped block.
func WithScratch[S any](sift func([]Edge, *S) []Edge, take func([]Edge, *S) error) (func([]Edge) []Edge, func([]Edge) error) {
	room := new(lockers[S])
	return func(batch []Edge) []Edge {
			l := room.claim()
			l.batch = sift(batch, &l.scratch)
			return l.ticket[:]
		}, func(ticket []Edge) error {
			if len(ticket) == 0 {
				return nil
			}
			l := room.find(ticket)
			if l == nil {
				return errCopied
			}
			defer room.release(l)
			return take(l.batch, &l.scratch)
		}
}

func (r *lockers[S]) claim() (l *locker[S]) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if last := len(r.free) - 1; last >= 0 {
		l, r.free = r.free[last], r.free[:last]
		return l
	}
	l = &locker[S]{ticket: [1]Edge{{U: uint32(len(r.all))}}}
	r.all = append(r.all, l)
	return l
}

// find returns nil for a copy of a ticket, since a source that copies its batches may
// have overwritten the one in the locker.
func (r *lockers[S]) find(ticket []Edge) *locker[S] {
	r.mu.Lock()
	defer r.mu.Unlock()
	if i := int(ticket[0].U); i < len(r.all) && &ticket[0] == &r.all[i].ticket[0] {
		return r.all[i]
	}
	return nil
}

func (r *lockers[S]) release(l *locker[S]) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.free = append(r.free, l)
}
