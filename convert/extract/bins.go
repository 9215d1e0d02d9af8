package extract

import (
	"context"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/internal/atomicfile"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/fault"
)

// bins holds the edges of each shard, in order, in a stretch of one scratch file.
//
// Writing all shards at once would take an open file and an encoder for each, and a
// pass for every few of them would not be linear. Here a shard costs a small buffer,
// and the shards are then written one by one.
type bins struct {
	file *fault.File
	// A shard's edges lie from start up to end. Both count edges, and not bytes.
	start, end []uint64
}

const (
	edgeBytes = 8
	// batchEdges keeps a batch within the second-level cache.
	batchEdges = 1 << 15
)

// bufferEdges is how many edges a shard gathers before they are written.
func bufferEdges(shards int) uint64 {
	const allBuffers = 32 << 20
	return min(batchEdges, uint64(allBuffers/edgeBytes/shards))
}

func binsMemory(edges uint64, shards int) uint64 {
	return edgeBytes * (min(edges, uint64(shards)*bufferEdges(shards)) + batchEdges)
}

// fillBins deals out edges, of which each shard has at most its room. place turns the
// U of an edge into its shard and its number there.
func fillBins(ctx context.Context, edges edgeScan, room []uint64, place func(u uint32) (shard, number uint32), opt Options) (*bins, error) {
	file, err := atomicfile.Scratch(opt.TempDir)
	if err != nil {
		return nil, err
	}
	b, buffers := &bins{file: file}, make([][]core.Edge, len(room))
	var start uint64
	for shard, most := range room {
		b.start, b.end, start = append(b.start, start), append(b.end, start), start+most
		buffers[shard] = make([]core.Edge, 0, min(most, bufferEdges(len(room))))
	}
	flush := func(shard uint32) error {
		_, err := file.WriteAt(bigmem.Bytes(buffers[shard]), int64(edgeBytes*b.end[shard]))
		b.end[shard], buffers[shard] = b.end[shard]+uint64(len(buffers[shard])), buffers[shard][:0]
		return err
	}
	err = edges(ctx, func(batch []core.Edge) error {
		row, shard, u := uint32(None), uint32(0), uint32(0)
		for _, e := range batch {
			if e.U != row {
				row = e.U
				shard, u = place(row)
			}
			buffer := &buffers[shard]
			if *buffer = append(*buffer, core.Edge{U: u, V: e.V}); len(*buffer) == cap(*buffer) {
				if err := flush(shard); err != nil {
					return err
				}
			}
		}
		return nil
	})
	for shard := 0; shard < len(room) && err == nil; shard++ {
		err = flush(uint32(shard))
	}
	if err != nil {
		b.close()
		return nil, err
	}
	return b, nil
}

func (b *bins) reader(shard int, opt Options) edgeScan {
	return func(ctx context.Context, visit func([]core.Edge) error) error {
		at, end := b.start[shard], b.end[shard]
		buffer := make([]core.Edge, min(end-at, batchEdges))
		for at < end && ctx.Err() == nil {
			batch := buffer[:min(end-at, batchEdges)]
			if _, err := b.file.ReadAt(bigmem.Bytes(batch), int64(edgeBytes*at)); err != nil {
				return err
			}
			at += uint64(len(batch))
			opt.report("writing", at, b.end[len(b.end)-1])
			if err := visit(batch); err != nil {
				return err
			}
		}
		return ctx.Err()
	}
}

func (b *bins) close() {
	if b != nil {
		_ = b.file.Close() // its content is of no further use
	}
}
