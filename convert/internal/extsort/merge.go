package extsort

import (
	"cmp"
	"container/heap"
	"context"
	"io"
	"slices"
	"unsafe"

	"github.com/sdfs-big/sdfs-big/internal/bigmem"
)

const (
	// slabKeys leaves room for the tails within cacheKeys.
	slabKeys = 1 << 15
	// tailKeys is the most that a run adds to a slab that is already full: a
	// block, and the copies of its last two keys.
	tailKeys = blockKeys + 4

	cursorStateBytes = uint64(unsafe.Sizeof(cursor{}))
	// Reads from a file are as large as memory allows, for the sake of disks
	// that seek. In memory, small ones stay in the cache.
	fileReadBytes     = 1 << 20
	importedReadBytes = 256 << 10
	residentReadBytes = 16 << 10
)

// Merge passes the keys of all runs, which must be sorted, to work: in slabs
// that are sorted and are delivered in ascending order. Keys that differ only in
// their lowest bit are in the same slab. progress is told how many keys of the
// last round of merging have been taken.
func (s *Sorter) Merge(ctx context.Context, work Work, progress func(done, total uint64)) error {
	runs, err := s.Runs()
	for fanIn := s.fanIn(); err == nil && len(runs) > fanIn; fanIn = s.fanIn() {
		// No more runs are merged twice than must be.
		group := min(fanIn, len(runs)-fanIn+1)
		var merged Run
		merged, err = s.mergeIntoRun(ctx, runs[:group])
		runs = append(runs[group:], merged)
	}
	if err != nil {
		return err
	}
	var done, total uint64
	for _, run := range runs {
		total += run.Keys
	}
	return s.merge(ctx, runs, work, func(keys int) {
		done += uint64(keys)
		progress(done, total)
	})
}

// fanIn returns how many runs can be merged at once.
func (s *Sorter) fanIn() int {
	cursors := (s.cursorBytes + s.budget.Room()) / (minCursorBytes + cursorStateBytes)
	return int(min(uint64(s.runKeys/2/tailKeys), cursors))
}

func (s *Sorter) mergeIntoRun(ctx context.Context, runs []Run) (Run, error) {
	merged := Run{Offset: s.log.size}
	err := s.merge(ctx, runs, encoding(func(keys []uint64, data []byte) error {
		merged.Bytes += int64(len(data))
		merged.Keys += uint64(len(keys))
		return s.log.append(data)
	}), func(int) {})
	return merged, err
}

func (s *Sorter) merge(ctx context.Context, runs []Run, work Work, taken func(keys int)) error {
	cursors, release, err := s.open(runs)
	if err != nil {
		return err
	}
	defer release()
	queue := make(cursorHeap, len(cursors))
	for i := range cursors {
		queue[i] = queued{cursor: &cursors[i]}
	}
	// Ending a slab visits every run, so more runs call for larger slabs.
	target := min(s.runKeys/2-blockKeys, max(slabKeys, 4*len(runs)*tailKeys))
	for queue.rebuild(); len(queue) > 0; queue.rebuild() {
		if err := ctx.Err(); err != nil {
			return err
		}
		slab, err := queue.takeSlab(s.Buffer(), target)
		if err != nil {
			return err
		}
		taken(len(slab))
		if err := s.start(len(slab), func(keys, spare []uint64) func() error {
			return work(s.sort(keys, spare), spare)
		}); err != nil {
			return err
		}
	}
	return s.ring.Drain()
}

// open returns a cursor at the first block of each run. Their memory is what
// was set aside, and as much of what is free as they can use.
func (s *Sorter) open(runs []Run) (cursors []cursor, release func(), err error) {
	count := uint64(max(1, len(runs)))
	each := uint64(residentReadBytes)
	if s.log.file != nil {
		each = fileReadBytes
	} else if slices.ContainsFunc(runs, func(run Run) bool { return run.source != nil }) {
		each = importedReadBytes
	}
	each = min(each, (s.cursorBytes+s.budget.Room())/count-cursorStateBytes)
	held := s.cursorBytes
	if err := s.budget.Raise(&held, count*(each+cursorStateBytes)); err != nil {
		return nil, nil, err
	}
	buffers, err := bigmem.Map(int(count * each))
	if err != nil {
		return nil, nil, err
	}
	release = func() {
		_ = buffers.Unmap() // fails only for what was never mapped
		s.budget.Return(held - s.cursorBytes)
	}
	cursors = make([]cursor, len(runs))
	for i, run := range runs {
		cursors[i] = cursor{
			source: cmp.Or[io.ReaderAt](run.source, &s.log), next: run.Offset, end: run.Offset + run.Bytes,
			buffer: buffers[uint64(i)*each:][:each-overrunBytes],
		}
		if err := cursors[i].advance(); err != nil {
			release()
			return nil, nil, err
		}
	}
	return cursors, release, nil
}

// cursorHeap orders runs by the last key of their current block. Every key up
// to the least of those is in a current block or has been taken.
type cursorHeap []queued

type queued struct {
	last uint64
	*cursor
}

// rebuild drops the finished runs and restores the order.
func (h *cursorHeap) rebuild() {
	*h = slices.DeleteFunc(*h, func(q queued) bool { return len(q.keys) == 0 })
	for i, q := range *h {
		(*h)[i].last = q.keys[len(q.keys)-1]
	}
	heap.Init(h)
}

// takeSlab appends whole blocks to slab until it has target keys, and then the
// keys of all runs up to the last one taken.
func (h *cursorHeap) takeSlab(slab []uint64, target int) ([]uint64, error) {
	var bound uint64
	for len(slab) < target && len(*h) > 0 {
		top := &(*h)[0]
		slab, bound = append(slab, top.keys...), top.last|1
		if err := top.advance(); err != nil {
			return nil, err
		}
		if len(top.keys) == 0 {
			heap.Pop(h)
			continue
		}
		top.last = top.keys[len(top.keys)-1]
		heap.Fix(h, 0)
	}
	for _, q := range *h {
		for len(q.keys) > 0 && q.keys[0] <= bound {
			n := 1
			for n < len(q.keys) && q.keys[n] <= bound {
				n++
			}
			if slab, q.keys = append(slab, q.keys[:n]...), q.keys[n:]; len(q.keys) > 0 {
				break
			}
			if err := q.advance(); err != nil {
				return nil, err
			}
		}
	}
	return slab, nil
}

func (h *cursorHeap) Len() int           { return len(*h) }
func (h *cursorHeap) Less(i, j int) bool { return (*h)[i].last < (*h)[j].last }
func (h *cursorHeap) Swap(i, j int)      { (*h)[i], (*h)[j] = (*h)[j], (*h)[i] }
func (h *cursorHeap) Push(x any)         { *h = append(*h, x.(queued)) }

func (h *cursorHeap) Pop() any {
	*h = (*h)[:len(*h)-1]
	return nil
}
