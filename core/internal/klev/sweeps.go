package klev

import (
	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/core/internal/prefetch"
	"github.com/sdfs-big/sdfs-big/core/internal/sift"
)

// Several phases sweep an array in the same few ways. These functions belong to no
// part, and write only the arrays that they are given.

// fetchBatch is how many cells have their cache misses taken together.
const fetchBatch = prefetch.Group

// touch has the system supply the pages of arrays that hold nothing yet.
func touch(c crew.Crew, arrays ...[]uint32) error {
	const pageCells, hugePageCells = 1 << 10, 1 << 19
	for _, array := range arrays {
		err := c.Run(len(array)/hugePageCells, func(piece int) {
			for i := 0; i < hugePageCells; i += pageCells {
				array[piece*hugePageCells+i] = 0
			}
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// resetSets makes each member a set of its own.
func resetSets(c crew.Crew, sets sift.Sets) error {
	return c.Sweep(0, uint32(len(sets)), func(from, to uint32) {
		for v := from; v < to; v++ {
			sets[v] = v
		}
	})
}

// movePositions replaces each position from `from` on by its entry of move.
func movePositions(c crew.Crew, position, move []uint32, from uint32) error {
	return c.Sweep(0, uint32(len(position)), func(first, end uint32) {
		fetching(prefetch.Of(move), position, first, end, func(first, end uint32) {
			for v := first; v < end; v++ {
				// Reading for every vertex spares a branch that cannot be predicted.
				old := position[v]
				moved := move[max(old, from)]
				if old < from {
					moved = old
				}
				position[v] = moved
			}
		})
	})
}

// fetching calls work on groups of [from, to), each after fetching the cells that the
// same range of indexes names in array.
func fetching(array prefetch.Array, indexes []uint32, from, to uint32, work func(from, to uint32)) {
	for from < to {
		end := from + min(to-from, fetchBatch)
		array.At(indexes[from:end])
		work(from, end)
		from = end
	}
}

// scatter sets array[indexes[i]] to values[i].
func scatter(array, indexes, values []uint32) {
	fetching(prefetch.Of(array), indexes, 0, uint32(len(indexes)), func(from, to uint32) {
		for i := from; i < to; i++ {
			array[indexes[i]] = values[i]
		}
	})
}
