package analysis

import (
	"context"
	"math"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/verify"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
)

// node is what the pass knows of a vertex besides its depth.
type node struct {
	// Its subtree fills the positions from first up to end.
	first, end uint32
	// low is the least depth that it has a back edge to.
	low uint32
}

const none = math.MaxUint32

// group is how many items have their nodes fetched together, in a loop with no
// branch to mispredict, so that the cache misses overlap.
const group = 256

// newPass numbers the forest, and checks that its three arrays agree.
func newPass(ctx context.Context, n uint32, f *core.Forest) (*pass, error) {
	for _, cells := range [][]uint32{f.Parent, f.Depth, f.Order} {
		if len(cells) != int(n) {
			return nil, &verify.Error{Fault: verify.WrongSize, U: uint32(min(uint64(len(cells)), none)), V: n}
		}
	}
	p := &pass{Forest: f, nodes: bigmem.Records[node](int(n)), attached: bitset.New(n)}
	for v, parent := range f.Parent {
		if parent >= n {
			return nil, &verify.Error{Fault: verify.UnknownParent, U: uint32(v), V: parent}
		}
		p.nodes[v] = node{first: none, end: 1, low: none}
	}
	for i, v := range f.Order {
		if v < n {
			p.nodes[v].first = uint32(i)
		}
	}
	for v := range p.nodes {
		if p.nodes[v].first == none {
			return nil, &verify.Error{Fault: verify.WrongOrder, U: uint32(v)}
		}
	}
	// Until a vertex is reached, end adds up the size of its subtree.
	err := p.upwards(ctx, func(_ int, vertices, parents []uint32) {
		for i := len(vertices) - 1; i >= 0; i-- {
			own := &p.nodes[vertices[i]]
			if parents[i] != vertices[i] {
				p.nodes[parents[i]].end += own.end
			}
			own.end += own.first
		}
	})
	if err != nil {
		return nil, err
	}
	return p, p.checkNesting()
}

// checkNesting completes the proof that Order is a preorder of a forest. If
// parents come first there is no cycle and the sizes are right, and then each
// subtree has only to lie within its parent's.
func (p *pass) checkNesting() error {
	for v, parent := range p.Parent {
		own, above := p.nodes[v], p.nodes[parent]
		placed := above.first < own.first && own.end <= above.end && p.Depth[v] == p.Depth[parent]+1
		if parent == uint32(v) {
			placed = p.Depth[v] == 0
		}
		if !placed || own.end <= own.first || int(own.end) > len(p.nodes) {
			return &verify.Error{Fault: verify.WrongOrder, U: uint32(v)}
		}
	}
	return nil
}

// upwards calls visit with each group of the preorder, the last first, and the
// position where it starts.
func (p *pass) upwards(ctx context.Context, visit func(first int, vertices, parents []uint32)) error {
	var parents [group]uint32
	for end := len(p.Order); end > 0 && ctx.Err() == nil; end -= group {
		first := max(0, end-group)
		vertices := p.Order[first:end]
		for i, v := range vertices {
			parents[i] = p.Parent[v]
		}
		visit(first, vertices, parents[:len(vertices)])
	}
	return ctx.Err()
}
