package klev

// The window is the top of a component's tree T_C, where the paper's rule holds
// exactly: Maintain-DFS with monotonic fall (Baswana and Khan), on a tree whose
// nodes are the window's vertices and, at level k, whole deep trees.

// pendingList holds edges of upper that a path reversal may have made cross edges.
type pendingList struct{ upper, list uint32 }

func (s *window) levelOf(node uint32) uint32 {
	if s.status[node]&inWindow == 0 {
		return s.k
	}
	return s.level[node]
}

// insertAcross handles an edge between two different nodes. The end nearer
// the root falls, so that no vertex ever rises.
func (s *window) insertAcross(x, y location) error {
	xLevel, yLevel := s.levelOf(x.node), s.levelOf(y.node)
	if xLevel < yLevel || xLevel == yLevel && s.outweighs(y.node, x.node) {
		x, y, xLevel, yLevel = y, x, yLevel, xLevel
	}
	above := x.node
	if s.standsBelow(above, y.node) {
		above, xLevel = y.node, yLevel
	}
	for level := xLevel; level > yLevel; level-- {
		above = s.parent[above]
	}
	if above == y.node {
		s.arena.store(y.vertex, x.vertex)
		return nil
	}
	top := y.node
	for ; ; above, top = s.parent[above], s.parent[top] {
		if (s.status[above]|s.status[top])&final != 0 {
			return ErrSourceChanged // the edge joins two components
		}
		if s.parent[above] == s.parent[top] {
			break
		}
	}
	if xLevel < s.k {
		s.reversePath(y.vertex, top, x.vertex)
		s.relevel(y.vertex, xLevel+1)
		return nil
	}
	// The edge above top is already in H_C, so its cells are free for the anchor.
	s.sinkNode(top)
	s.via[top], s.parent[top] = y.vertex, x.vertex
	return nil
}

// standsBelow spares the climb when neither node has moved in this pass.
func (s *window) standsBelow(node, ancestor uint32) bool {
	return (s.status[node]|s.status[ancestor])&(moved|fallen) == 0 && s.blobs.contains(ancestor, node)
}

// outweighs breaks a tie of levels: a node that stands beats a blob, and of two
// that stand, the earlier in preorder is the heavier.
func (s *window) outweighs(a, b uint32) bool {
	return s.status[a]&fallen == 0 && (s.status[b]&fallen != 0 || s.pre[a] < s.pre[b])
}

func (s *window) isChild(v, parent uint32) bool {
	return s.parent[v] == parent && s.status[v]&fallen == 0
}

// reversePath reroots the subtree of top at bottom and hangs it from parent.
// The back edges of the path's vertices go to the pool.
func (s *window) reversePath(bottom, top, parent uint32) {
	h := s.h
	for v := bottom; ; {
		list, pool := h.head[v], uint32(noNode)
		for h.head[v] = noNode; list != noNode; {
			switch lower := h.pop(&list); {
			case lower == parent:
			case s.isChild(lower, v):
				h.push(&h.head[v], lower)
			default:
				h.push(&pool, lower)
			}
		}
		s.pending = append(s.pending, pendingList{v, pool})
		s.arena.store(parent, v)
		next := s.parent[v]
		s.parent[v] = parent
		if v == top {
			return
		}
		parent, v = v, next
	}
}

// relevel moves the window vertex top down to level, with all that is under it.
func (s *window) relevel(top, level uint32) {
	s.walk = s.walk[:0]
	for v := top; ; {
		if level == s.k {
			s.sinkNode(v)
			v, level = s.parent[v], level-1
		} else {
			s.level[v] = level
			s.status[v] |= moved
			s.walk = append(s.walk, s.h.head[v])
		}
		for found := false; !found; {
			if len(s.walk) == 0 {
				return
			}
			cursor := &s.walk[len(s.walk)-1]
			if *cursor == noNode {
				s.walk = s.walk[:len(s.walk)-1]
				v, level = s.parent[v], level-1
				continue
			}
			entry := s.h.at(*cursor)
			*cursor = entry.V
			// A child listed twice has its new level the second time.
			if found = s.isChild(entry.U, v) && s.level[entry.U] <= level; found {
				v, level = entry.U, level+1
			}
		}
	}
}

// sinkNode turns a node and all that is under it into one blob, led by the node.
// The edges that leave H_C are offered to the sample.
func (s *window) sinkNode(top uint32) {
	switch {
	case s.status[top]&fallen != 0:
		return
	case s.status[top]&inWindow == 0:
		s.blobs.sinkSubtree(top, top)
		return
	}
	s.leaveWindow(top)
	for v := top; ; {
		if s.h.head[v] == noNode {
			s.rep[v] = top
			if v == top {
				return
			}
			v = s.parent[v]
			continue
		}
		switch lower := s.h.pop(&s.h.head[v]); {
		case !s.isChild(lower, v):
			s.arena.offer(v, lower)
		case s.status[lower]&inWindow != 0:
			s.leaveWindow(lower)
			v = lower
		default:
			s.blobs.sinkSubtree(lower, top)
		}
	}
}

func (s *window) leaveWindow(v uint32) {
	s.status[v] = s.status[v]&^(inWindow|moved) | fallen
	s.via[v] = v
}
