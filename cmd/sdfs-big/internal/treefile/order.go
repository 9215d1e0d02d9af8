package treefile

import "github.com/sdfs-big/sdfs-big/internal/bitset"

// placeRoots adds to the order the roots that have no row, in place. One with a
// child comes just before its first child. Nothing shows where the others belong,
// so they are taken to ascend with the other roots, as most searches try them.
// It reports whether there were any such.
func (t *tree) placeRoots() (isGuess bool) {
	n := t.ids.Len()
	isParent, isPlaced := bitset.New(n), bitset.New(n)
	for _, v := range t.order {
		isParent.Add(t.parent[v])
	}
	// The rows move to the end, so that writing from the start never overtakes them.
	rows := t.order[n-t.listed : n]
	copy(rows, t.order)
	t.order = t.order[:0]
	var next uint32
	addLoneRoots := func(below uint32) {
		for ; next < below; next++ {
			if t.parent[next] == unlisted && !isParent.Has(next) {
				t.order, isGuess = append(t.order, next), true
			}
		}
	}
	for _, v := range rows {
		if p := t.parent[v]; t.parent[p] == unlisted && !isPlaced.Has(p) {
			addLoneRoots(p)
			isPlaced.Add(p)
			t.order = append(t.order, p)
		}
		t.order = append(t.order, v)
	}
	addLoneRoots(n)
	return isGuess
}
