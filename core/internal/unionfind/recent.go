package unionfind

const recentBits = 12

// Recent is a small union-find of the sets that one batch of edges will join, for a worker
// that may not join them itself. Where neighbours have nearby ids, a batch is the first to
// touch most of its vertices, and without this all its edges would go to the ordered step.
// That is an eighth of a search of web. An entry that is overwritten only lets a needless
// edge through. The zero value has every set apart.
type Recent [1 << recentBits]struct{ from, to uint32 }

func recentSlot(v uint32) uint32 { return v * 0x9E3779B1 >> (32 - recentBits) }

// Find returns the lowest set that v is known to be joined to.
func (r *Recent) Find(v uint32) uint32 {
	for {
		own := &r[recentSlot(v)]
		if own.from != v || v == 0 {
			return v
		}
		v = own.to
		next := r[recentSlot(v)]
		if next.from != v {
			return v
		}
		own.to, v = next.to, next.to
	}
}

// Union returns false only if u and v were joined before.
func (r *Recent) Union(u, v uint32) bool {
	if u, v = r.Find(u), r.Find(v); u == v {
		return false
	}
	entry := &r[recentSlot(max(u, v))]
	entry.from, entry.to = max(u, v), min(u, v)
	return true
}
