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
	named, wanted := bitset.New(uint32(len(size))), bitset.New(uint32(len(size)))
	for _, v := range c.Containing {
		if int(v) >= len(part) || part[v] == None {
			return 0, fmt.Errorf("vertex %d is in no part", v)
		}
		named.Add(part[v])
	}
	// Parts may be numbered in any order, so ties need them met by vertex.
	largest, least, most := uint32(None), uint32(math.MaxUint32), uint32(0)
	for _, p := range part {
		if p == None || wanted.Has(p) || len(c.Containing) > 0 && !named.Has(p) {
			continue
		}
		least, most = min(least, size[p]), max(most, size[p])
		if c.MinSize <= size[p] && size[p] <= cmp.Or(c.MaxSize, math.MaxUint32) {
			wanted.Add(p)
			if parts++; parts == 1 || size[p] > size[largest] {
				largest = p
			}
		}
	}
	switch {
	case most == 0:
		return 0, fmt.Errorf("%w: there is no part to choose from", ErrEmpty)
	case parts == 0:
		return 0, fmt.Errorf("%w: no part is within the bounds on size, as the sizes run from %d to %d", ErrEmpty, least, most)
	case c.Largest:
		clear(wanted)
		wanted.Add(largest)
		parts = 1
	}
	for v, p := range part {
		if p != None && !wanted.Has(p) {
			part[v] = None
		}
	}
	return parts, nil
}

// sizes checks the parts of n vertices, and returns the number of vertices in each.
func sizes(part []uint32, n uint32) ([]uint32, error) {
	if len(part) != int(n) {
		return nil, fmt.Errorf("the parts of %d vertices are given for a graph of %d", len(part), n)
	}
	var count uint32
	for v, p := range part {
		if p >= n && p != None {
			return nil, fmt.Errorf("vertex %d is in part %d, but %d vertices have no such part", v, p, n)
		}
		count = max(count, p+1) // None wraps round to 0
	}
	size := bigmem.Make[uint32](int(count))
	for _, p := range part {
		if p != None {
			size[p]++
		}
	}
	return size, nil
}
