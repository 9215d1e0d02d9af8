package sift

// HashBits is the width of an edge's hash.
const HashBits = 16

// Degrees judges edges for the first pass's sample. It writes nothing but the batch.
type Degrees struct {
	Degree          []uint16
	Class           TwoBits
	Floor           [4]uint32
	Salt, Threshold uint32
}

// Sift drops what the pass cannot need, and turns round (U > V) the edges
// that can only be links.
func (d Degrees) Sift(batch []Edge) []Edge {
	threshold, kept := d.Threshold, 0
	for i := 0; i < len(batch); {
		u := batch[i].U
		key, degree := RowKey(u, d.Salt), uint32(d.Degree[u])
		if d.Class.Of(u) == 0 {
			end := i + markRow(batch[i:], key, degree, threshold, d.Degree)
			if kept != i {
				copy(batch[kept:], batch[i:end])
			}
			kept, i = kept+end-i, end
			continue
		}
		floors := [4]uint32{0, 1, min(degree, d.Floor[2]), min(degree, d.Floor[3])}
		read, count := siftByClass(batch[kept:], batch[i:], key, threshold, &floors, d.Class)
		if count > 0 {
			markRow(batch[kept:kept+count], key, degree, threshold, d.Degree)
		}
		kept, i = kept+count, i+read
	}
	return batch[:kept]
}

// siftByClass copies, of the leading edges that share their U, those that the class
// of V cannot rule out. That spares reading V's degree, a cache miss.
func siftByClass(kept, edges []Edge, key, threshold uint32, floors *[4]uint32, class TwoBits) (read, count int) {
	u := edges[0].U
	for i, e := range edges {
		if e.U != u {
			return i, count
		}
		kept[count] = e
		count += bit(EdgeHash(key, e.V)*floors[class.Of(e.V)] <= threshold)
	}
	return len(edges), count
}

// markRow turns round, of the leading edges that share their U, those that are
// over the threshold.
func markRow(edges []Edge, key, degree, threshold uint32, degrees []uint16) (read int) {
	u := edges[0].U
	for i, e := range edges {
		if e.U != u {
			return i
		}
		turn := (u ^ e.V) & -uint32(bit(EdgeHash(key, e.V)*min(degree, uint32(degrees[e.V])) >= threshold))
		edges[i] = Edge{U: u ^ turn, V: e.V ^ turn}
	}
	return len(edges)
}

// An edge's hash comes in two steps, so that a run of edges shares the first.
func RowKey(u, salt uint32) uint32 {
	key := (u ^ salt) * 0x85EBCA6B
	return key ^ key>>15
}

func EdgeHash(key, v uint32) uint32 { return (key ^ v) * 0x9E3779B1 >> (32 - HashBits) }
