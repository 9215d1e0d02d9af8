// Package drivertest makes the passes of package driver within one process, for
// tests of rules. A test embeds Tasks beside its own source:
//
//	src := struct {
//		core.BlockSource
//		*drivertest.Tasks
//	}{blocks, drivertest.FromEdges(edges, 64, 5)}
package drivertest

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/sdfs-big/sdfs-big/internal/driver"
)

// Tasks is a driver.Tasks. Tasks see nothing but the frozen bytes, and all of
// them finish before the first Merge, as under a launcher.
type Tasks struct {
	// Threads is how many calls of Filter a task makes at once; 0 means 1.
	Threads int
	// Passes, FrozenBytes and ResultBytes add up over all calls of Spread.
	Passes, FrozenBytes, ResultBytes int

	blocks [][]driver.Edge
	runs   int
}

// FromEdges cuts sorted edges into blocks of blockEdges, and those into so many
// runs. There are fewer runs if there are fewer blocks, and none without edges.
func FromEdges(edges []driver.Edge, blockEdges, runs int) *Tasks {
	return &Tasks{blocks: slices.Collect(slices.Chunk(edges, blockEdges)), runs: runs}
}

// Spread implements driver.Tasks. It also fails if a Merge leaves some of its
// result unread.
func (t *Tasks) Spread(ctx context.Context, pass driver.Remote) error {
	var frozen bytes.Buffer
	if err := cmp.Or(ctx.Err(), pass.Freeze(&frozen)); err != nil {
		return err
	}
	t.Passes++
	t.FrozenBytes += frozen.Len()
	runs := min(t.runs, len(t.blocks))
	results, positions := make([]bytes.Buffer, runs), make([]uint64, runs+1)
	for i := range runs {
		blocks := t.blocks[i*len(t.blocks)/runs : (i+1)*len(t.blocks)/runs]
		positions[i+1] = positions[i]
		for _, block := range blocks {
			positions[i+1] += uint64(len(block))
		}
		err := driver.Work(ctx, pass.Kind, driver.Share{
			Frozen: bytes.NewReader(frozen.Bytes()), Result: &results[i], Threads: max(1, t.Threads),
			Scan: func(ctx context.Context, calls driver.Blocks) error { return t.scan(ctx, blocks, positions[i], calls) },
		})
		if err != nil {
			return err
		}
		t.ResultBytes += results[i].Len()
	}
	for i := range results {
		if err := cmp.Or(ctx.Err(), pass.Merge(&results[i], positions[i+1])); err != nil {
			return err
		}
		if left := results[i].Len(); left > 0 {
			return fmt.Errorf("the merge of a %s pass left %d bytes unread", pass.Kind, left)
		}
	}
	return nil
}

func (t *Tasks) scan(ctx context.Context, blocks [][]driver.Edge, position uint64, calls driver.Blocks) error {
	for group := range slices.Chunk(blocks, max(1, t.Threads)) {
		batches := make([][]driver.Edge, len(group))
		var filters errgroup.Group
		for i, block := range group {
			filters.Go(func() error {
				batches[i] = sift(block, calls)
				return ctx.Err()
			})
		}
		if err := filters.Wait(); err != nil {
			return err
		}
		for i, block := range group {
			position += uint64(len(block))
			if err := calls.Visit(batches[i], position); err != nil {
				return err
			}
		}
	}
	return nil
}

func sift(block []driver.Edge, calls driver.Blocks) []driver.Edge {
	if calls.Skip != nil && calls.Skip(block[0].U, block[len(block)-1].U) {
		return nil
	}
	if calls.Filter == nil {
		return slices.Clone(block)
	}
	return calls.Filter(slices.Clone(block))
}
