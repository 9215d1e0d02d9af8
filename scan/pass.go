package scan

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/core"
)

// A goroutine that did nothing but call Visit would need a core of its own, and
// a wake-up for every batch. Instead every worker decodes, and whichever finds
// the next batch ready visits it, usually straight from its own cache.

// aheadPerThread is how many batches each worker may have waiting for Visit.
const aheadPerThread = 3

var errAbandoned = errors.New("a callback of the pass did not return")

// schedule is the state that the workers of one pass share.
type schedule struct {
	graph  *Graph
	pass   core.Pass
	blocks []binfmt.Block
	seen   int // edges of blocks[0] that lie before pass.Start

	mu       sync.Mutex
	room     sync.Cond // signalled when a slot frees, or nothing is left to claim
	slots    []slot    // block i waits in slots[i%len(slots)]
	spare    [][]core.Edge
	claimed  int
	visited  int
	visiting bool
	position uint64
	stopped  bool
	err      error
	panicked any
}

type slot struct {
	ready         bool
	buffer, batch []core.Edge
	err           error // reported in its turn, so that it is the same on every run
}

func (g *Graph) run(ctx context.Context, blocks []binfmt.Block, pass core.Pass) error {
	s := &schedule{graph: g, pass: pass}
	for len(blocks) > 0 && s.position+uint64(blocks[0].Edges()) <= pass.Start {
		s.position += uint64(blocks[0].Edges())
		blocks = blocks[1:]
	}
	if len(blocks) == 0 {
		if pass.Start > s.position {
			return g.named(fmt.Errorf("cannot resume at edge %d of %d", pass.Start, s.position))
		}
		return ctx.Err()
	}
	threads := min(g.opt.Threads, len(blocks))
	s.blocks, s.seen = blocks, int(pass.Start-s.position)
	s.slots, s.room.L = make([]slot, aheadPerThread*threads), &s.mu

	file := newWindows(g)
	defer file.close()
	var workers sync.WaitGroup
	for range threads {
		workers.Go(func() { s.work(ctx, g.format.NewDecoder(file)) })
	}
	workers.Wait()
	if s.panicked != nil {
		panic(s.panicked)
	}
	return s.err
}

func (s *schedule) work(ctx context.Context, decoder *binfmt.Decoder) {
	finished := false
	defer func() {
		if !finished {
			s.abandon(recover())
		}
	}()
	for {
		i, buffer, ok := s.claim()
		if !ok {
			break
		}
		s.deliver(ctx, i, s.decode(decoder, i, buffer))
	}
	finished = true
}

// claim waits for a free slot and takes the next block.
func (s *schedule) claim() (block int, buffer []core.Edge, ok bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for !s.stopped && s.claimed < len(s.blocks) && s.claimed-s.visited == len(s.slots) {
		s.room.Wait()
	}
	if s.stopped || s.claimed == len(s.blocks) {
		s.room.Broadcast()
		return 0, nil, false
	}
	if last := len(s.spare) - 1; last >= 0 {
		buffer, s.spare = s.spare[last], s.spare[:last]
	}
	s.claimed++
	return s.claimed - 1, buffer, true
}

func (s *schedule) decode(decoder *binfmt.Decoder, i int, buffer []core.Edge) slot {
	block := &s.blocks[i]
	if s.pass.Skip != nil && s.pass.Skip(block.Range()) {
		return slot{ready: true, buffer: buffer}
	}
	buffer, err := decoder.Edges(block, buffer)
	if err != nil {
		return slot{ready: true, err: s.graph.named(err)}
	}
	batch := buffer
	if i == 0 {
		batch = batch[s.seen:]
	}
	if s.pass.Filter != nil {
		batch = s.pass.Filter(batch)
	}
	return slot{ready: true, buffer: buffer, batch: batch}
}

// deliver puts block i in its slot. Unless another worker is at it, it then
// visits batches for as long as the next one is ready.
func (s *schedule) deliver(ctx context.Context, i int, decoded slot) {
	s.mu.Lock()
	s.slots[i%len(s.slots)] = decoded
	for !s.visiting && !s.stopped && s.slots[s.visited%len(s.slots)].ready {
		next := &s.slots[s.visited%len(s.slots)]
		s.position += uint64(s.blocks[s.visited].Edges())
		s.visiting = true
		s.mu.Unlock()
		err := s.visit(ctx, next)
		s.mu.Lock()
		if err != nil {
			s.err, s.stopped = err, true
		}
		s.spare = append(s.spare, next.buffer)
		*next = slot{}
		s.visited++
		s.visiting = false
		s.room.Signal()
	}
	s.mu.Unlock()
}

func (s *schedule) visit(ctx context.Context, next *slot) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if next.err != nil {
		return next.err
	}
	return s.pass.Visit(next.batch, s.position)
}

// abandon ends the pass after a callback panicked or ended its goroutine. The
// panic is raised again on the caller's goroutine, where it can be recovered.
func (s *schedule) abandon(panicked any) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.stopped, s.err = true, s.graph.named(errAbandoned)
	if s.panicked == nil {
		s.panicked = panicked
	}
	s.room.Broadcast()
}
