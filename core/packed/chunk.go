package packed

import (
	"context"
	"encoding/binary"
	"slices"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/internal/driver"
	"github.com/sdfs-big/sdfs-big/internal/wire"
)

// Workers pack the batches side by side, each into a chunk. The tasks of a launcher do the
// same, and send their chunks on, so that they hold nothing and the leader sees no difference.

// piece is the part of a row that lies in one batch. U is its vertex, and V is where its
// tokens end in the chunk. Pieces take the place of the batch's edges.
type piece = core.Edge

// chunk holds the tokens of a batch. Each piece starts from its vertex as the base.
type chunk struct {
	tokens []byte
	base   uint32 // after the last piece
}

// fill packs a batch, and returns its pieces.
func (c *chunk) fill(batch []core.Edge) []piece {
	most := mostBytesAHead*len(batch) + wordBytes
	tokens, pieces := slices.Grow(c.tokens[:0], most)[:most], batch[:0]
	var at uint64
	for i := 0; i < len(batch); {
		tail := batch[i].U
		base := tail
		for i < len(batch) && batch[i].U == tail {
			first, length := batch[i].V, runLength(batch[i:])
			i += int(length)
			token, size := encode(first-base, length)
			binary.LittleEndian.PutUint64(tokens[at:at+wordBytes], token)
			base, at = first+length, at+size
		}
		pieces, c.base = append(pieces, piece{U: tail, V: uint32(at)}), base
	}
	c.tokens = tokens[:at+wordBytes]
	return pieces
}

// runLength counts the edges of the run that a batch starts with.
func runLength(batch []core.Edge) uint32 {
	key := func(e core.Edge) uint64 { return uint64(e.V)<<32 | uint64(e.U) }
	first, length := key(batch[0]), 1
	for length < min(len(batch), longestRun) && key(batch[length]) == first+uint64(length)<<32 {
		length++
	}
	return uint32(length)
}

// chunkRule gives take the chunks in order.
func chunkRule(take func([]piece, *chunk)) (rule driver.Rule) {
	rule.Sift, rule.Take = driver.WithScratch(
		func(batch []core.Edge, c *chunk) []piece { return c.fill(batch) },
		func(pieces []piece, c *chunk) error {
			if len(pieces) > 0 {
				take(pieces, c)
			}
			return nil
		})
	return rule
}

const kind = "packed"

func init() { driver.Register(kind, thaw) }

func thaw(_ context.Context, task driver.Task) (driver.Rule, error) {
	out := task.Result
	rule := chunkRule(func(pieces []piece, c *chunk) {
		out.Uint(uint64(len(pieces)))
		out.Uint(uint64(len(c.tokens)))
		out.Uint(uint64(c.base))
		wire.Write(out, pieces)
		wire.Write(out, c.tokens)
	})
	rule.Emit = (*wire.Encoder).EndList
	return rule, nil
}

// sharedRule is chunkRule for a pass that tasks may make.
func sharedRule(take func([]piece, *chunk)) driver.Rule {
	rule := chunkRule(take)
	rule.Kind, rule.Merge = kind, func(in *wire.Decoder) error {
		var pieces []piece
		var c chunk
		for count := in.Uint(); count > 0; count = in.Uint() {
			pieces, c.tokens, c.base = resize(pieces, count), resize(c.tokens, in.Uint()), uint32(in.Uint())
			wire.ReadInto(in, pieces)
			if wire.ReadInto(in, c.tokens); in.Err() == nil {
				take(pieces, &c)
			}
		}
		return nil
	}
	return rule
}

func resize[T any](s []T, length uint64) []T { return slices.Grow(s[:0], int(length))[:length] }
