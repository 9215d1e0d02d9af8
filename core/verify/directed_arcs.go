package verify

import (
	"context"
	"fmt"
	"slices"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/internal/arcs"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
	"github.com/sdfs-big/sdfs-big/internal/spread"
)

// directedKind has the prefix that tells a task to read arcs.
const directedKind = "directed/verify"

func init() { spread.Register(directedKind, checker(spans.siftArcs)) }

// checkArcs ends with a crossEdgeError at the first arc that leads ahead, and adds to
// attached the head of each tree arc that it sees.
func (s spans) checkArcs(ctx context.Context, src core.Source, attached bitset.Set) error {
	pass := s.pass(spans.siftArcs, attached)
	if file, ok := src.(arcs.File); ok && file.Directed() {
		if tasks, ok := src.(spread.Source); ok {
			return tasks.Spread(ctx, s.forTasks(directedKind, attached))
		}
		return file.ScanArcs(ctx, pass)
	}
	// Any other source's batches are unchecked, and are not ours to change.
	var own []core.Edge
	isOutside := func(arc core.Edge) bool { return int(max(arc.U, arc.V)) >= len(s) }
	return src.Scan(ctx, func(batch []core.Edge) error {
		for part := range slices.Chunk(batch, 1<<10) {
			if i := slices.IndexFunc(part, isOutside); i >= 0 {
				return fmt.Errorf("the arc (%d, %d) has an end outside the source's %d vertices", part[i].U, part[i].V, len(s))
			}
			own = append(own[:0], part...)
			if err := pass.Visit(pass.Filter(own), 0); err != nil {
				return err
			}
		}
		return ctx.Err()
	})
}

// siftArcs leaves of the batch only its first arc that leads ahead.
func (s spans) siftArcs(batch []core.Edge, attached bitset.Set) []core.Edge {
	for _, arc := range batch {
		tail, head := &s[arc.U], &s[arc.V]
		if head.first >= tail.first+tail.size {
			return append(batch[:0], arc)
		}
		if head.parent == arc.U {
			attached.AddShared(arc.V)
		}
	}
	return batch[:0]
}

// DescribeArcs is Describe for an error from Directed.
func (e *Error) DescribeArcs(name func(v uint32) string) string {
	switch e.Fault {
	case MissingEdge:
		return fmt.Sprintf("not a DFS forest: the tree arc %s -> %s is not in the graph", name(e.V), name(e.U))
	case CrossEdge, SplitComponent:
		return fmt.Sprintf("not a DFS forest: the arc %s -> %s leads ahead: a search would have followed it before leaving %[1]s", name(e.U), name(e.V))
	case WrongOrder:
		return fmt.Sprintf("not a DFS forest: the vertices are not in preorder at %s: each must come after its parent, and be followed by its whole subtree", name(e.U))
	}
	return e.Describe(name)
}
