// Package webgraph reads the BV format of Boldi and Vigna, "The WebGraph
// Framework I: Compression Techniques" (WWW 2004).
//
// A .graph file is a bit stream of each node's sorted successors. A list is the
// union of blocks copied from one of the last few lists, intervals of
// consecutive nodes, and gap-coded residuals. Reading in order needs only that
// window of lists, and not the .offsets file.
package webgraph

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/internal/unpack"
)

const (
	batchEdges = 1 << 14
	// keptSuccessors is the largest list whose memory is reused. Otherwise every
	// place in the window would come to hold room for a hub.
	keptSuccessors = 1 << 14
	// listBytes is the memory per successor of the parts and unions of a list.
	listBytes = 24
)

var errInconsistent = errors.New("its list of successors is inconsistent")

// Read sends the nodes and arcs of a graph to sink.
func Read(ctx context.Context, graph io.Reader, p Properties, sink record.Sink) error {
	if p.otherBlockCount != nil {
		start, whole, err := unpack.Peek(graph, trialBytes)
		if err != nil {
			return err
		}
		err = decode(ctx, bytes.NewReader(start), p, new(trial))
		if err != nil && !errors.Is(err, errTrialOver) && (len(start) < trialBytes || !errors.Is(err, errCutOff)) {
			p.blockCount = p.otherBlockCount
		}
		graph = whole
	}
	return decode(ctx, graph, p, sink)
}

// A wrong code derails the decoder within a few lists, so a trial can be short.
const trialBytes, trialArcs = 1 << 20, 1 << 24

var errTrialOver = errors.New("enough was read")

// trial is a Sink that keeps nothing, and allows no list to take much memory.
type trial struct{ arcs int }

func (t *trial) Add(batch *record.Batch) error {
	if t.arcs += len(batch.Pairs); t.arcs > trialArcs {
		return errTrialOver
	}
	return nil
}

func (*trial) DeclareRange(string, uint64, uint64) error { return nil }
func (*trial) Reserve(uint64) error                      { return errTrialOver }

func decode(ctx context.Context, graph io.Reader, p Properties, sink record.Sink) error {
	if err := sink.DeclareRange("", 0, p.Nodes); err != nil {
		return err
	}
	d := decoder{Properties: p, in: newBitReader(graph), lists: make([][]uint32, p.window+1)}
	batch := record.Batch{Pairs: make([]record.Pair, 0, batchEdges), Mirrored: true, Direction: record.Directed}
	var arcs uint64
	for node := range p.Nodes {
		if node%batchEdges == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		degree := p.outdegree(d.in)
		if arcs += degree; arcs > p.Arcs || degree > p.Nodes {
			return damaged(node, fmt.Errorf("it has %d successors, too many for %d nodes and %d arcs", degree, p.Nodes, p.Arcs))
		}
		if degree > keptSuccessors {
			if err := record.Reserve(sink, listBytes*degree); err != nil {
				return err
			}
		}
		successors, err := d.next(node, degree)
		if err != nil {
			return damaged(node, err)
		}
		for _, successor := range successors {
			if len(batch.Pairs) == batchEdges {
				if err := errors.Join(sink.Add(&batch), ctx.Err()); err != nil {
					return err
				}
				batch.Pairs = batch.Pairs[:0]
			}
			batch.Pairs = append(batch.Pairs, record.Pair{A: node, B: uint64(successor)})
		}
	}
	switch padded := d.in.onlyZerosLeft(); {
	case d.in.err != nil:
		return d.in.err
	case arcs != p.Arcs:
		return fmt.Errorf("the properties promise %d arcs, but the graph has %d", p.Arcs, arcs)
	case !padded:
		return fmt.Errorf("the properties promise %d nodes, but the graph goes on after them", p.Nodes)
	}
	return sink.Add(&batch)
}

func damaged(node uint64, err error) error {
	return fmt.Errorf("node %d: %w (the graph is damaged, or the properties are another graph's)", node, err)
}

type decoder struct {
	Properties
	in    *bitReader
	lists [][]uint32 // the window: node x's list is at x % len(lists)

	copied, intervals, residuals, extra []uint32
}

// next decodes the list of a node whose degree has just been read.
func (d *decoder) next(node, degree uint64) ([]uint32, error) {
	d.copied, d.intervals, d.residuals = d.copied[:0], d.intervals[:0], d.residuals[:0]
	missing := func() uint64 { return degree - uint64(len(d.copied)+len(d.intervals)) }
	ok := degree == 0 ||
		d.readCopied(node) && uint64(len(d.copied)) <= degree &&
			d.readIntervals(node, missing()) && d.readResiduals(node, missing())
	if d.in.err != nil {
		return nil, d.in.err
	}
	list := &d.lists[node%uint64(len(d.lists))]
	if cap(*list) > keptSuccessors {
		*list = nil
	}
	d.extra = union(d.extra[:0], d.intervals, d.residuals)
	*list = union((*list)[:0], d.copied, d.extra)
	if !ok || uint64(len(*list)) != degree {
		return nil, errInconsistent
	}
	return *list, nil
}

// readCopied reads a reference to an earlier list, and the lengths of the
// blocks of it that are copied and skipped in turn.
func (d *decoder) readCopied(node uint64) bool {
	if d.window == 0 {
		return true
	}
	back := d.reference(d.in)
	if back == 0 || back > min(d.window, node) {
		return back == 0
	}
	rest := d.lists[(node-back)%uint64(len(d.lists))]
	blocks := d.blockCount(d.in)
	for i := range blocks {
		length := d.block(d.in) + min(i, 1)
		if length > uint64(len(rest)) {
			return false
		}
		if i%2 == 0 {
			d.copied = append(d.copied, rest[:length]...)
		}
		rest = rest[length:]
	}
	if blocks%2 == 0 {
		d.copied = append(d.copied, rest...)
	}
	return true
}

func (d *decoder) readIntervals(node, missing uint64) bool {
	if missing == 0 || d.minInterval == 0 {
		return true
	}
	var end uint64
	for i := range d.interval(d.in) {
		start := follow(i, node, end, d.interval(d.in))
		length := d.interval(d.in) + d.minInterval
		if end = start + length; start >= d.Nodes || end > d.Nodes || length > missing || d.in.err != nil {
			return false
		}
		missing -= length
		for v := start; v < end; v++ {
			d.intervals = append(d.intervals, uint32(v))
		}
	}
	return true
}

func (d *decoder) readResiduals(node, missing uint64) bool {
	var v uint64
	for i := range missing {
		if v = follow(i, node, v, d.residual(d.in)); v >= d.Nodes || d.in.err != nil {
			return false
		}
		d.residuals = append(d.residuals, uint32(v))
	}
	return true
}

// follow decodes item i of a sequence. The first is a signed distance from the
// node, and wraps out of range if negative; the others are gaps.
func follow(i, node, previous, coded uint64) uint64 {
	if i == 0 {
		return node + (coded>>1 ^ -(coded & 1))
	}
	return previous + 1 + coded
}

// union appends the union of two ascending lists to dst.
func union(dst, a, b []uint32) []uint32 {
	for len(a) > 0 && len(b) > 0 {
		least := min(a[0], b[0])
		dst = append(dst, least)
		if a[0] == least {
			a = a[1:]
		}
		if b[0] == least {
			b = b[1:]
		}
	}
	return append(append(dst, a...), b...)
}
