package extract

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
)

// None is the part of a vertex that is left out. Any other is below n.
const None = math.MaxUint32

// ErrEmpty is returned, wrapped, if no part is chosen.
var ErrEmpty = errors.New("the selection is empty")

// Choice says which parts are wanted: those that meet all of its conditions. The
// zero value wants them all.
type Choice struct {
	// MinSize and MaxSize bound the vertices in a part; 0 means no bound.
	MinSize, MaxSize uint32
	// Containing, unless it is empty, wants only the parts of these vertices.
	Containing []uint32
	// Largest wants only the one with the most vertices, of the parts that meet the
	// other conditions. A tie goes to the one with the lowest vertex.
	Largest bool
}

// Choose sets part[v] to None for each vertex outside the wanted parts, and returns
// how many parts are left. They keep their numbers. After an error part is unchanged.
func Choose(part []uint32, c Choice) (parts uint32, err error) {
	size, err := sizes(part, uint32(len(part)))
	if err != nil {
		return 0, err
	}
	defer bigmem.Release(size)
	candidates, err := c.candidates(part, size)
	if err != nil {
		return 0, err
	}
	wanted := bitset.New(uint32(len(size)))
	least, most := uint32(math.MaxUint32), uint32(0)
	for p := range candidates.All() {
		least, most = min(least, size[p]), max(most, size[p])
		if c.MinSize <= size[p] && size[p] <= cmp.Or(c.MaxSize, math.MaxUint32) {
			wanted.Add(p)
			parts++
		}
	}
	switch {
	case most == 0:
		return 0, fmt.Errorf("%w: there are no vertices to choose from", ErrEmpty)
	case parts == 0:
		return 0, fmt.Errorf("%w: no part is within the bounds on size; the smallest has %d vertices and the largest %d", ErrEmpty, least, most)
	case c.Largest:
		keepLargest(wanted, part, size)
		parts = 1
	}
	for v, p := range part {
		if p != None && !wanted.Has(p) {
			part[v] = None
		}
	}
	return parts, nil
}

// candidates returns the parts that meet Containing, whatever their size.
func (c Choice) candidates(part, size []uint32) (bitset.Set, error) {
	found := bitset.New(uint32(len(size)))
	for _, v := range c.Containing {
		if int(v) >= len(part) || part[v] == None {
			return nil, fmt.Errorf("vertex %d is in no part", v)
		}
		found.Add(part[v])
	}
	for p, vertices := range size {
		if len(c.Containing) == 0 && vertices > 0 {
			found.Add(uint32(p))
		}
	}
	return found, nil
}

// keepLargest goes by the vertices, since parts may be numbered in any order.
func keepLargest(wanted bitset.Set, part, size []uint32) {
	var largest, most uint32
	for _, p := range part {
		if p != None && wanted.Has(p) && size[p] > most {
			largest, most = p, size[p]
		}
	}
	clear(wanted)
	wanted.Add(largest)
}

// countParts checks the parts of n vertices, and returns the highest number plus one.
func countParts(part []uint32, n uint32) (count uint32, err error) {
	if len(part) != int(n) {
		return 0, fmt.Errorf("the parts of %d vertices are given for a graph of %d", len(part), n)
	}
	for v, p := range part {
		if p >= n && p != None {
			return 0, fmt.Errorf("vertex %d is in part %d, but %d vertices have no such part", v, p, n)
		}
		count = max(count, p+1) // None wraps round to 0
	}
	return count, nil
}

// sizes returns the number of vertices in each part.
func sizes(part []uint32, n uint32) ([]uint32, error) {
	count, err := countParts(part, n)
	if err != nil {
		return nil, err
	}
	size := bigmem.Make[uint32](int(count))
	for _, p := range part {
		if p != None {
			size[p]++
		}
	}
	return size, nil
}
