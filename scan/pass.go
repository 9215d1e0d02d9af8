package scan

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/core"
)

// A goroutine that did nothing but call Visit would need a core of its own, and
// a wake-up for every batch. Instead the caller's goroutine is also a worker: it
// visits while the next batch is ready, and decodes a block when it is not.

// aheadPerThread is how many batches each worker may have waiting for Visit.
const aheadPerThread = 3

var errAbandoned = errors.New("a callback of the pass did not return")

// schedule is the state that the workers of one pass share.
type schedule struct {
	*workspace
	graph  *Graph
	pass   core.Pass
	blocks []binfmt.Block
	seen   int // edges of blocks[0] that lie before pass.Start

	mu       sync.Mutex
	room     sync.Cond // the other workers wait here for a free slot
	arrival  sync.Cond // the caller waits here for the next batch
	slots    []slot    // block i waits in slots[i%len(slots)]
	claimed  int
	visited  int
	stopped  bool
	panicked any
}

// workspace holds the buffers of a pass. The next pass takes them over, since
// garbage next to a large heap would stay resident for a long time.
type workspace struct {
	file     *windows
	decoders []*binfmt.Decoder
	spare    [][]core.Edge // guarded by the schedule's mutex
}

func (g *Graph) borrow(threads int) *workspace {
	work := g.idle.Swap(nil)
	if work == nil {
		work = &workspace{file: newWindows(g)}
	}
	for len(work.decoders) < threads {
		work.decoders = append(work.decoders, g.format.NewDecoder(work.file))
	}
	return work
}

func (g *Graph) giveBack(work *workspace) {
	work.file.rewind()
	g.idle.Store(work)
}

type slot struct {
	ready         bool
	buffer, batch []core.Edge
	err           error // reported in its turn, so that it is the same on every run
}

func (g *Graph) run(ctx context.Context, blocks []binfmt.Block, pass core.Pass) error {
	var position uint64
	for len(blocks) > 0 && position+uint64(blocks[0].Edges()) <= pass.Start {
		position += uint64(blocks[0].Edges())
		blocks = blocks[1:]
	}
	if len(blocks) == 0 {
		if pass.Start > position {
			return g.named(fmt.Errorf("cannot resume at edge %d of %d", pass.Start, position))
		}
		return ctx.Err()
	}
	threads := min(g.opt.Threads, len(blocks))
	s := &schedule{graph: g, pass: pass, blocks: blocks, seen: int(pass.Start - position)}
	s.slots, s.room.L, s.arrival.L = make([]slot, aheadPerThread*threads), &s.mu, &s.mu

	work := g.borrow(threads)
	defer g.giveBack(work)
	s.workspace = work
	var others sync.WaitGroup
	for _, decoder := range work.decoders[1:threads] {
		others.Go(func() { s.help(decoder) })
	}
	defer func() {
		s.stop(nil)
		others.Wait()
		if s.panicked != nil {
			panic(s.panicked)
		}
	}()
	return s.lead(ctx, work.decoders[0], position)
}

// lead visits every block in order.
func (s *schedule) lead(ctx context.Context, decoder *binfmt.Decoder, position uint64) error {
	for i := range s.blocks {
		next := &s.slots[i%len(s.slots)]
		for block, ok := s.claimUntil(next); ok; block, ok = s.claimUntil(next) {
			s.decode(decoder, block)
		}
		if err := cmp.Or(ctx.Err(), s.failure(next)); err != nil {
			return err
		}
		position += uint64(s.blocks[i].Edges())
		if err := s.pass.Visit(next.batch, position); err != nil {
			return err
		}
		s.free(next)
	}
	return nil
}

// help decodes blocks until none is left. A panic in a callback is raised again
// on the caller's goroutine, where it can be recovered.
func (s *schedule) help(decoder *binfmt.Decoder) {
	finished := false
	defer func() {
		if !finished {
			s.stop(recover())
		}
	}()
	for block, ok := s.claim(); ok; block, ok = s.claim() {
		s.decode(decoder, block)
	}
	finished = true
}

// claim waits for a free slot and takes the next block.
func (s *schedule) claim() (block int, ok bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for !s.stopped && s.claimed < len(s.blocks) {
		if block, ok = s.take(); ok {
			return block, true
		}
		s.room.Wait()
	}
	return 0, false
}

// claimUntil is claim for the caller, who has better to do once next is ready.
func (s *schedule) claimUntil(next *slot) (block int, ok bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for !s.stopped && !next.ready {
		if block, ok = s.take(); ok {
			return block, true
		}
		s.arrival.Wait()
	}
	return 0, false
}

// take gives the next block's slot the buffer that was last in use.
func (s *schedule) take() (block int, ok bool) {
	if s.claimed == len(s.blocks) || s.claimed-s.visited == len(s.slots) {
		return 0, false
	}
	if last := len(s.spare) - 1; last >= 0 {
		s.slots[s.claimed%len(s.slots)].buffer, s.spare = s.spare[last], s.spare[:last]
	}
	s.claimed++
	return s.claimed - 1, true
}

func (s *schedule) decode(decoder *binfmt.Decoder, i int) {
	block, into := &s.blocks[i], &s.slots[i%len(s.slots)]
	if s.pass.Skip == nil || !s.pass.Skip(block.Range()) {
		into.buffer, into.err = decoder.Edges(block, into.buffer)
		into.batch = into.buffer
		if into.err == nil && i == 0 {
			into.batch = into.batch[s.seen:]
		}
		if into.err == nil && s.pass.Filter != nil {
			into.batch = s.pass.Filter(into.batch)
		}
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	into.ready = true
	s.arrival.Signal()
}

func (s *schedule) failure(next *slot) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.stopped {
		return s.graph.named(errAbandoned)
	}
	return s.graph.named(next.err)
}

func (s *schedule) free(visited *slot) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.spare = append(s.spare, visited.buffer)
	*visited = slot{}
	s.visited++
	s.room.Signal()
}

func (s *schedule) stop(panicked any) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.stopped = true
	if s.panicked == nil {
		s.panicked = panicked
	}
	s.room.Broadcast()
	s.arrival.Signal()
}
