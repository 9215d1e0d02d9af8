package fastbcc

import (
	"context"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/core/internal/passes"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
)

// Components makes only the first pass, which takes arcs for edges. It returns the
// component of each vertex, numbered in the order of their lowest vertices.
func Components(ctx context.Context, src core.Source, opt core.Options) ([]uint32, error) {
	d, s := passes.OverEdges(src, opt), newSpanning(crew.New(ctx, opt.Threads), src.Vertices())
	if file, ok := src.(interface{ Directed() bool }); ok && file.Directed() {
		d = passes.OverAnyArcs(src, opt)
	}
	defer bigmem.Release(s.edges[:cap(s.edges)])
	if err := s.run(ctx, d); err != nil {
		return nil, err
	}
	// Each vertex but a leader holds a lower one, whose cell has the number by then.
	var count uint32
	for v, lower := range s.sets {
		if s.sets[v] = s.sets[lower]; lower == uint32(v) {
			s.sets[v], count = count, count+1
		}
	}
	return s.sets, nil
}
