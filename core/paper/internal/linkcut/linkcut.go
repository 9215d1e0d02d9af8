// Package linkcut is a link-cut forest (Sleator and Tarjan) with the operations
// that repairing a DFS tree needs: find where two vertices fork, and hang one of
// the two branches, upside down, somewhere else.
//
// The forest is divided into downward paths. Each is a splay tree ordered from
// top to bottom, whose root points up to the parent of the path's top vertex.
// It takes 20 bytes per vertex.
package linkcut

// Forest is a rooted forest. The zero value is ready for Reset.
type Forest struct {
	nodes []node // vertex v is node v+1; node 0 stands for none and has size 0
}

type node struct {
	child   [2]uint32 // towards the top of the path, and towards its bottom
	up      uint32
	size    uint32
	flipped bool // the children of this whole subtree are yet to be swapped
}

// Branch is a downward path, possibly empty. It lasts until the next call of Fork.
type Branch uint32

// Fork is the lowest common ancestor of two vertices, with the branch from below
// it to each. The branch to the ancestor itself is empty.
type Fork struct {
	Vertex, Level uint32
	ToU, ToV      Branch
}

// Reset makes f the forest with these parents, where a root is its own.
func (f *Forest) Reset(parent []uint32) {
	if len(f.nodes) != len(parent)+1 {
		f.nodes = make([]node, len(parent)+1)
	}
	for v, p := range parent {
		f.nodes[v+1] = node{size: 1}
		if int(p) != v {
			f.nodes[v+1].up = p + 1
		}
	}
}

// Fork finds where u and v part, which must be in one tree.
func (f *Forest) Fork(u, v uint32) Fork {
	f.expose(u + 1)
	w, toU := f.expose(v + 1)
	child := f.nodes[w].child
	return Fork{Vertex: w - 1, Level: f.nodes[child[0]].size, ToU: Branch(toU), ToV: Branch(child[1])}
}

// Len returns the number of vertices on a branch.
func (f *Forest) Len(b Branch) uint32 { return f.nodes[b].size }

// Cut takes a branch of the last Fork out of its tree, with all that hangs from it.
func (f *Forest) Cut(b Branch) Branch {
	x := &f.nodes[b]
	if fork := &f.nodes[x.up]; fork.child[1] == uint32(b) {
		fork.child[1] = 0
		fork.size -= x.size
	}
	x.up = 0
	return b
}

// Top returns the first vertex of a cut branch, and the branch's new handle.
func (f *Forest) Top(b Branch) (uint32, Branch) {
	x := f.first(uint32(b))
	f.splay(x)
	return x - 1, Branch(x)
}

// Next is like Top, for the vertex after the one that Top or Next returned with b.
func (f *Forest) Next(b Branch) (uint32, Branch) { return f.Top(Branch(f.nodes[b].child[1])) }

// HangReversed makes the last vertex of a cut branch its first, and a child of parent.
func (f *Forest) HangReversed(b Branch, parent uint32) {
	x := &f.nodes[b]
	x.flipped, x.up = !x.flipped, parent+1
}

// Parents writes the parent of every vertex, in linear time.
func (f *Forest) Parents(parent []uint32) {
	for v := range parent {
		root := uint32(v + 1)
		above := f.nodes[root].up
		if f.isChild(root, above) {
			continue
		}
		x := f.first(root)
		if above == 0 {
			above = x
		}
		for left := f.nodes[root].size; ; left-- {
			parent[x-1] = above - 1
			if left == 1 {
				break
			}
			above, x = x, f.successor(x)
		}
	}
}

// first returns the topmost vertex in the splay subtree of x.
func (f *Forest) first(x uint32) uint32 {
	for {
		unflip(f.nodes, x)
		next := f.nodes[x].child[0]
		if next == 0 {
			return x
		}
		x = next
	}
}

// successor needs x to have one, and no flip to be pending at or above x.
func (f *Forest) successor(x uint32) uint32 {
	if below := f.nodes[x].child[1]; below != 0 {
		return f.first(below)
	}
	for f.nodes[f.nodes[x].up].child[1] == x {
		x = f.nodes[x].up
	}
	return f.nodes[x].up
}

// expose makes the way from the root down to x one path. It returns the vertex
// at which that way leaves the root's old path, now at the root of the splay
// tree, and the rest of that old path.
func (f *Forest) expose(x uint32) (join, rest uint32) {
	nodes := f.nodes
	for x != 0 {
		f.splay(x)
		n := &nodes[x]
		rest, n.child[1] = n.child[1], join
		n.size += nodes[join].size - nodes[rest].size
		join, x = x, n.up
	}
	return join, rest
}

// isChild tells a splay tree's own link from the link between two paths.
func (f *Forest) isChild(x, up uint32) bool {
	child := &f.nodes[up].child
	return child[0] == x || child[1] == x
}

// splay brings x to the root of its splay tree and leaves it unflipped. A flip
// pending further up applies to a whole subtree, so it commutes with rotations
// inside it: only the nodes that rotate need theirs undone.
func (f *Forest) splay(x uint32) {
	nodes := f.nodes
	for {
		p := nodes[x].up
		if !f.isChild(x, p) {
			unflip(nodes, x)
			return
		}
		g := nodes[p].up
		if !f.isChild(p, g) {
			unflip(nodes, p)
			unflip(nodes, x)
			rotate(nodes, x, p, side(nodes, x, p))
			nodes[x].up = g
			return
		}
		unflip(nodes, g)
		unflip(nodes, p)
		unflip(nodes, x)
		top := nodes[g].up
		xSide, pSide := side(nodes, x, p), side(nodes, p, g)
		if xSide == pSide {
			rotate(nodes, p, g, pSide)
			rotate(nodes, x, p, xSide)
		} else {
			rotate(nodes, x, p, xSide)
			rotate(nodes, x, g, pSide)
		}
		nodes[x].up = top
		if child := &nodes[top].child; child[side(nodes, g, top)&1] == g {
			child[side(nodes, g, top)&1] = x
		}
	}
}

func side(nodes []node, x, up uint32) int {
	if nodes[up].child[1] == x {
		return 1
	}
	return 0
}

// rotate lifts x, on the given side of p, above it. The caller links x upwards.
func rotate(nodes []node, x, p uint32, side int) {
	nx, np := &nodes[x], &nodes[p]
	inner := nx.child[^side&1]
	ni := &nodes[inner]
	np.child[side&1], nx.child[^side&1] = inner, p
	ni.up, np.up = p, x
	nx.size, np.size = np.size, np.size-nx.size+ni.size
}

func unflip(nodes []node, x uint32) {
	if n := &nodes[x]; n.flipped {
		a, b := n.child[0], n.child[1]
		n.child, n.flipped = [2]uint32{b, a}, false
		nodes[a].flipped = !nodes[a].flipped
		nodes[b].flipped = !nodes[b].flipped
	}
}
