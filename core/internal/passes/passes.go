// Package passes gives the algorithms below core a driver for their source and options.
package passes

import (
	"context"
	"fmt"
	"slices"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/internal/driver"
)

// ArcSource is the part of a directed.Source that a pass needs.
type ArcSource interface {
	Vertices() uint32
	ScanArcs(ctx context.Context, pass core.Pass) error
}

// OverEdges returns a driver whose rules see the edges of src, each with U < V < n.
// Of opt it uses MaxPasses, Progress, Phase and Checkpoint.
func OverEdges(src core.Source, opt core.Options) *driver.Driver {
	return over(src, opt, false, func(ctx context.Context, pass core.Pass) error { return pass.Run(ctx, src) })
}

// OverArcs is OverEdges for a directed graph.
func OverArcs(src ArcSource, opt core.Options) *driver.Driver {
	return over(src, opt, true, src.ScanArcs)
}

// OverAnyArcs is OverArcs for a directed graph file, whose Scan refuses to give arcs,
// or for any other source, whose Scan gives them from U to V, loops included.
func OverAnyArcs(src core.Source, opt core.Options) *driver.Driver {
	if file, ok := directedFile(src); ok {
		return OverArcs(file.ArcSource, opt)
	}
	d := OverArcs(plainArcs{src}, opt)
	d.Source.Edges = edges(src)
	return d
}

// AsEdges returns a source whose Scan gives the arcs of src, if that is a directed graph
// file, and otherwise src.
func AsEdges(src core.Source) core.Source {
	if file, ok := directedFile(src); ok {
		return file
	}
	return src
}

type arcFile struct{ ArcSource }

func directedFile(src core.Source) (arcFile, bool) {
	file, ok := src.(interface {
		ArcSource
		Directed() bool
	})
	return arcFile{file}, ok && file.Directed()
}

func (f arcFile) Edges() uint64 { return edges(f.ArcSource) }

func (f arcFile) Scan(ctx context.Context, visit func([]core.Edge) error) error {
	return f.ScanArcs(ctx, core.Pass{Visit: func(batch []core.Edge, _ uint64) error { return visit(batch) }})
}

// graph is any kind of source. What else it can do shows in its other methods.
type graph interface{ Vertices() uint32 }

func over(src graph, opt core.Options, arcs bool, scan func(context.Context, core.Pass) error) *driver.Driver {
	d := &driver.Driver{MaxPasses: opt.MaxPasses, OnPhase: opt.Phase, Checkpoint: opt.Checkpoint}
	d.Source = driver.Source{Edges: edges(src), Arcs: arcs, Scan: func(ctx context.Context, blocks driver.Blocks) error {
		return scan(ctx, core.Pass(blocks))
	}}
	d.Source.Tasks, _ = src.(driver.Tasks)
	if opt.Progress != nil {
		d.OnProgress = func(p driver.Progress) { opt.Progress(core.Progress(p)) }
	}
	return d
}

func edges(src graph) uint64 {
	if sized, ok := src.(interface{ Edges() uint64 }); ok {
		return sized.Edges()
	}
	return 0
}

// plainArcs checks and copies the batches of a source, which are not ours to change.
type plainArcs struct{ core.Source }

func (s plainArcs) ScanArcs(ctx context.Context, pass core.Pass) error {
	var own []core.Edge
	var position uint64
	n := s.Vertices()
	isOutside := func(arc core.Edge) bool { return max(arc.U, arc.V) >= n }
	return s.Scan(ctx, func(batch []core.Edge) error {
		seen := min(uint64(len(batch)), pass.Start-min(pass.Start, position))
		position += seen
		for part := range slices.Chunk(batch[seen:], 1<<10) {
			if i := slices.IndexFunc(part, isOutside); i >= 0 {
				return fmt.Errorf("the arc (%d, %d) has an end outside the source's %d vertices", part[i].U, part[i].V, n)
			}
			position += uint64(len(part))
			if own = append(own[:0], part...); pass.Filter != nil {
				own = pass.Filter(own)
			}
			if err := pass.Visit(own, position); err != nil {
				return err
			}
		}
		return nil
	})
}
