package fastbcc

import (
	"context"
	"io"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/spread"
)

// A task makes either pass over its own run of blocks, with the code that one
// node uses. What it sends back has at most a few words for each vertex.
const (
	spanningKind = "analysis/spanning"
	joiningKind  = "analysis/joining"
)

func init() {
	spread.Register(spanningKind, spanInTask)
	spread.Register(joiningKind, joinInTask)
}

// forTasks has each task find the forest of its own edges. An edge that it drops
// has its ends connected by earlier edges, so one node would drop it too. Tasks
// start from the first edge even after a checkpoint, which does no harm.
func (s *spanning) forTasks(advanced func() error) spread.Pass {
	return spread.Pass{
		Kind: spanningKind,
		Freeze: func(w io.Writer) error {
			out := spread.NewEncoder(w)
			out.Uint(uint64(len(s.sets)))
			return out.Err()
		},
		Merge: func(result io.Reader, position uint64) error {
			in := spread.NewDecoder(result)
			spread.ReadPieces(in, func(_ int, edges []core.Edge) { s.add(edges) })
			if err := in.Err(); err != nil {
				return err
			}
			s.position = max(s.position, position)
			return advanced()
		},
	}
}

func spanInTask(ctx context.Context, task spread.Task) error {
	in := spread.NewDecoder(task.Frozen)
	s := newSpanning(crew.New(ctx, task.Threads), uint32(in.Uint()))
	if err := in.Err(); err != nil {
		return err
	}
	scan := func(pass core.Pass) error { return task.Scan(ctx, spread.Blocks(pass)) }
	if err := s.scanWith(scan, ctx.Err); err != nil {
		return err
	}
	out := spread.NewEncoder(task.Result)
	spread.Write(out, s.edges)
	return out.Err()
}

// A task reports the vertices that its edges changed, in lists of these words.
// An empty list ends them.
const (
	changeWords  = 4 // the vertex, a member of its set, low and high
	changesAList = 1 << 12
)

func (j *joining) forTasks(advance func(position uint64)) spread.Pass {
	return spread.Pass{Kind: joiningKind, Freeze: j.freeze, Merge: func(result io.Reader, position uint64) error {
		in := spread.NewDecoder(result)
		j.odd.offer(in.Uint(), in.Uint())
		for more := true; more; {
			more = false
			spread.ReadPieces(in, func(_ int, words []uint32) {
				for more = true; len(words) > 0; words = words[changeWords:] {
					v, own := words[0], &j.reaches[words[0]]
					j.sets.union(v, words[1])
					own.low, own.high = min(own.low, words[2]), max(own.high, words[3])
				}
			})
		}
		advance(position)
		return in.Err()
	}}
}

// freeze writes the parents, the sides, and then each subtree's first position and
// size, in lists of changesAList.
func (j *joining) freeze(w io.Writer) error {
	out := spread.NewEncoder(w)
	spread.Write(out, j.odd.parent)
	spread.Write(out, j.odd.side)
	spans := make([]uint64, 0, changesAList)
	for v := range j.reaches {
		if spans = append(spans, uint64(j.reaches[v].first)<<32|uint64(j.reaches[v].size)); len(spans) == cap(spans) || v+1 == len(j.reaches) {
			spread.Write(out, spans)
			spans = spans[:0]
		}
	}
	return out.Err()
}

func thawJoining(workers crew.Crew, frozen io.Reader) (*joining, error) {
	in := spread.NewDecoder(frozen)
	odd := newOddEdges(spread.Read[uint32](in), spread.Read[uint64](in))
	n := len(odd.parent)
	j := &joining{reaches: bigmem.Records[reach](n), sets: bigmem.Make[uint32](n), odd: odd, sorted: true}
	j.sets.reset(workers)
	buffer := make([]uint64, changesAList)
	for v := 0; v < n && in.Err() == nil; v += changesAList {
		spans := buffer[:min(changesAList, n-v)]
		spread.ReadInto(in, spans)
		for i, span := range spans {
			first := uint32(span >> 32)
			j.reaches[v+i] = reach{size: uint32(span), first: first, low: first, high: first}
		}
	}
	return j, in.Err()
}

func joinInTask(ctx context.Context, task spread.Task) error {
	j, err := thawJoining(crew.New(ctx, task.Threads), task.Frozen)
	if err != nil {
		return err
	}
	if err := task.Scan(ctx, spread.Blocks(j.pass(func(uint64) {}))); err != nil {
		return err
	}
	out := spread.NewEncoder(task.Result)
	out.Uint(j.odd.least.Load())
	out.Uint(j.odd.leastTriangle.Load())
	words := make([]uint32, 0, changeWords*changesAList)
	for v, own := range j.reaches {
		if own.low != own.high {
			words = append(words, uint32(v), j.sets.find(uint32(v)), own.low, own.high)
		}
		if len(words) == cap(words) || len(words) > 0 && v+1 == len(j.reaches) {
			spread.Write(out, words)
			words = words[:0]
		}
	}
	spread.Write(out, words)
	return out.Err()
}
