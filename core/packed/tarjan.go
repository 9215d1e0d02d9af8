package packed

// This is Tarjan's algorithm in the form of Pearce (Information Processing Letters, 2016), cut
// down so that an arc reads one word, low[head]. That word is:
//
//	0          before the vertex is visited
//	an index   while it has no component: the lowest that it is known to reach
//	^level     once it has one
//
// A vertex's index is the number of visited vertices without a component, itself included.
// Levels count only vertices that have one, so the two ranges never meet. A vertex is marked
// once it reaches a lower index than its own.
//
// The second array holds the level that a vertex's arcs call for, and then the leader of its
// component. The third holds the path, and from its end the vertices that have been left and
// wait for their component.

// contract takes some steps of that walk.
func (s *search) contract(steps int) (ended bool) {
	low, _, stack := s.thirds()
	w := &s.Walker
	for range steps {
		var next uint32
		if w.Depth > 0 {
			var found bool
			if next, found = s.followArcs(stack[w.Depth-1], w.Head); !found {
				s.leave()
				s.fetchAncestors(stack[:w.Depth])
				continue
			}
		} else {
			for int(w.NextRoot) < len(low) && low[w.NextRoot] != 0 {
				w.NextRoot++
			}
			if next = w.NextRoot; int(next) == len(low) {
				return true
			}
		}
		stack[w.Depth], w.Head = next, next
		w.Depth++
		low[next] = w.Depth + w.Listed
	}
	return false
}

// followArcs moves the cursor of v, which stands at head, to the next head that is not visited.
// That arc is followed again on the way back.
func (s *search) followArcs(v, head uint32) (next uint32, found bool) {
	low, level, _ := s.thirds()
	rows := s.rows
	at, left := splitCursor(s.cursors[v])
	// Less the first value that is no index, a level's word is below any index's. So one
	// minimum finds the lowest index, and another the highest level.
	noIndex := s.Walker.Depth + s.Walker.Listed + 1
	lowest, highest := low[v], -level[v]-noIndex
	for {
		if left == 0 {
			word := wordAt(rows, at)
			if word&sizeMask == 0 {
				break
			}
			gap, length, size := decode(word)
			head, left, at = head+gap, length, at+size
		}
		to := low[head]
		if to == 0 {
			break
		}
		lowest, highest = min(lowest, to), min(highest, to-noIndex)
		head, left = head+1, left-1
	}
	if lowest < low[v] {
		low[v] = lowest
		s.marks.Add(v)
	}
	s.cursors[v], level[v] = joinCursor(at, left), -(highest + noIndex)
	return head, left > 0
}

// leave takes the top vertex off the path, and completes its component if it is the leader.
func (s *search) leave() {
	low, level, stack := s.thirds()
	leader, w := level, &s.Walker
	w.Depth--
	v, waiting := stack[w.Depth], stack[len(stack)-int(w.Listed):]
	w.Head = v
	if s.marks.Has(v) {
		w.Listed++
		stack[len(stack)-int(w.Listed)] = v
		level[stack[w.Depth-1]] = max(level[stack[w.Depth-1]], level[v])
		return
	}
	index, complete := low[v], ^level[v]
	// The members are those that came after v, so its index tells how many.
	members := w.Depth + w.Listed + 1 - index
	for _, member := range waiting[:members] {
		low[member], leader[member] = complete, v
	}
	low[v], leader[v] = complete, v
	if w.Listed -= members; members > 0 && w.OnCycle == 0 {
		w.OnCycle = v + 1
	}
}
