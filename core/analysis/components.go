package analysis

import (
	"context"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/analysis/internal/fastbcc"
)

// ComponentsMemory returns the peak bytes of Components on n vertices, its result included.
func ComponentsMemory(n uint32) uint64 { return 12 * uint64(n) }

// Components returns what Result.ComponentOf does, from only the first pass of Run. src
// may also be a directed graph file, whose weak components it then finds.
func Components(ctx context.Context, src core.Source, opt Options) ([]uint32, error) {
	return fastbcc.Components(ctx, src, core.Options{Threads: opt.Threads, Progress: opt.Progress, Checkpoint: opt.Checkpoint})
}
