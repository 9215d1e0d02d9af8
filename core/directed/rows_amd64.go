//go:build !purego

package directed

import (
	"golang.org/x/sys/cpu"

	"github.com/sdfs-big/sdfs-big/internal/bitset"
)

const lanes = 8

func headsIn(set bitset.Set, row []Arc) marks {
	if !cpu.X86.HasAVX2 || len(row) < lanes {
		return plainHeadsIn(set, row)
	}
	return headsInAVX2(set, row)
}

// headsInAVX2 is plainHeadsIn, for a row of at least one vector and a set that is not empty.
//
//go:noescape
func headsInAVX2(set bitset.Set, row []Arc) marks
