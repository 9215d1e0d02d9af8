package verify

import (
	"context"
	"slices"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/internal/driver"
)

// Kind is what an edge is to a depth-first forest.
type Kind uint8

// The kinds. An undirected edge is Tree or Back. Every cycle has a Back edge.
const (
	Tree    Kind = iota // leads from a parent to its child
	Back                // leads to an ancestor
	Forward             // leads to a descendant that is no child
	Cross               // leads to a subtree that the search had finished
)

// Classify is Directed, or Forest if order is nil. In the same pass it calls visit with
// the edges of the wanted kinds, or of all if none is given, and with the kind of each.
// The batches come in order, one call at a time. The verdict is known only at the end,
// so after an error all that was visited is void.
func Classify(ctx context.Context, src core.Source, parent, order []uint32, wanted []Kind, visit func(batch []core.Edge, kinds []Kind) error) error {
	return judge(ctx, src, parent, order, order != nil, func(c *check) driver.Rule { return c.classifying(wanted, visit) })
}

// classified is what a worker leaves beside a batch.
type classified struct {
	kinds []Kind
	wrong bool // the batch is now just the edge that fails the check
}

// classifying is the check's own rule, which also keeps the edges that pass.
func (c *check) classifying(wanted []Kind, visit func([]core.Edge, []Kind) error) (rule driver.Rule) {
	firstWrong := c.rule().Sift
	rule.Sift, rule.Take = driver.WithScratch(func(batch []core.Edge, found *classified) []core.Edge {
		kept := batch[:0]
		*found = classified{kinds: found.kinds[:0]}
		// The check leaves the spans of a few edges in the cache.
		for edges := range slices.Chunk(batch, 256) {
			if wrong := firstWrong(edges); len(wrong) > 0 {
				found.wrong = true
				return wrong
			}
			for _, e := range edges {
				if kind := c.kindOf(e); len(wanted) == 0 || slices.Contains(wanted, kind) {
					kept, found.kinds = append(kept, e), append(found.kinds, kind)
				}
			}
		}
		return kept
	}, func(batch []core.Edge, found *classified) error {
		if found.wrong {
			return c.take(batch)
		}
		return visit(batch, found.kinds)
	})
	return rule
}

// kindOf takes an edge that has passed the check.
func (c *check) kindOf(e core.Edge) Kind {
	tail, head := c.spans[e.U], c.spans[e.V]
	switch {
	case e.U != e.V && (head.parent == e.U || !c.arcs && tail.parent == e.V):
		return Tree
	case !c.arcs || tail.first-head.first < head.size:
		return Back
	case head.first > tail.first:
		return Forward
	}
	return Cross
}
