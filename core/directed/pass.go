package directed

import (
	"context"
	"errors"
	"sync"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
	"github.com/sdfs-big/sdfs-big/internal/spread"
)

// All that a pass does with an arc is a function of that arc and of state that is frozen
// for the pass. All that it finds merges in any order: maxima, flags, a count and the
// sample. So the work is done in the decode workers, or on other nodes, and a pass can be
// saved after any batch.

// sieve is the rule of one kind of pass, with its frozen state and its findings.
type sieve interface {
	// kind names the sieve to the tasks of a launcher.
	kind() string
	// skips reports that no arc with its tail from first to last matters.
	skips(first, last uint32) bool
	// sift returns the arcs of a batch that rank under the limit, in place, and fills
	// in the verdict. It is called concurrently. Sifting an arc again changes no finding.
	sift(batch []Arc, v *verdict) []Arc
	// writeFrozen writes what the kind's thaw function reads.
	writeFrozen(e *spread.Encoder)
	writeFindings(e *spread.Encoder)
	mergeFindings(d *spread.Decoder)
}

// verdict goes with a batch from the worker that sifts it to the sample.
type verdict struct {
	// These are given to the sieve.
	salt  uint64
	limit uint32
	lossy bitset.Set // shared: it takes the tails of the arcs at or over the limit

	ranks []rank // of the arcs returned; there is room for the whole batch
	wrong uint64 // the arcs that prove the tentative answer wrong
}

// pass is the state of one pass, or of a task's part of one.
type pass struct {
	sieve  sieve
	sample *sample
	salt   uint64
	wrong  uint64

	// sifting is held for reading by each worker, so that a save can stop them all.
	sifting sync.RWMutex

	mu      sync.Mutex
	waiting map[*Arc]*verdict // by the memory of the batch
	spare   []*verdict
}

var errCopied = errors.New("the source visited a batch that it had not filtered")

// scan sifts the arcs from start on, and calls advance after each batch.
func (p *pass) scan(ctx context.Context, scanArcs func(context.Context, core.Pass) error, start uint64, advance func(position uint64) error) error {
	p.waiting = make(map[*Arc]*verdict)
	return scanArcs(ctx, core.Pass{Start: start, Skip: p.sieve.skips, Filter: p.filter, Visit: func(batch []Arc, position uint64) error {
		if err := p.collect(batch); err != nil {
			return err
		}
		return advance(position)
	}})
}

func (p *pass) filter(batch []Arc) []Arc {
	if len(batch) == 0 {
		return nil
	}
	v := p.newVerdict(batch)
	p.sifting.RLock()
	defer p.sifting.RUnlock()
	return p.sieve.sift(batch, v)
}

func (p *pass) newVerdict(batch []Arc) *verdict {
	p.mu.Lock()
	defer p.mu.Unlock()
	v := new(verdict)
	if last := len(p.spare) - 1; last >= 0 {
		v, p.spare = p.spare[last], p.spare[:last]
	}
	if len(v.ranks) < len(batch) {
		v.ranks = make([]rank, len(batch))
	}
	v.salt, v.limit, v.lossy, v.wrong = p.salt, p.sample.limit.Load(), p.sample.lossy, 0
	p.waiting[&batch[0]] = v
	return v
}

// collect takes in a sifted batch. One that was skipped has no verdict.
func (p *pass) collect(batch []Arc) error {
	if cap(batch) == 0 {
		return nil
	}
	key := &batch[:1][0]
	p.mu.Lock()
	v := p.waiting[key]
	delete(p.waiting, key)
	p.mu.Unlock()
	if v == nil {
		if len(batch) > 0 {
			return errCopied
		}
		return nil
	}
	p.wrong += v.wrong
	err := p.sample.add(batch, v.ranks)
	p.mu.Lock()
	defer p.mu.Unlock()
	p.spare = append(p.spare, v)
	return err
}

// write sends all that the pass has found so far. No worker may be sifting.
func (p *pass) write(e *spread.Encoder) {
	e.Uint(p.wrong)
	p.sieve.writeFindings(e)
	p.sample.write(e)
}

// merge adds what write sent for the part of the pass that comes next.
func (p *pass) merge(d *spread.Decoder) error {
	p.wrong += d.Uint()
	p.sieve.mergeFindings(d)
	return p.sample.merge(d)
}

// mergeMaxima raises each cell to its counterpart in the next array of d.
func mergeMaxima(d *spread.Decoder, cells []uint32) {
	spread.ReadPieces(d, func(start int, piece []uint32) {
		for i, value := range piece {
			cells[start+i] = max(cells[start+i], value)
		}
	})
}
