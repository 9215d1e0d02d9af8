//go:build !purego

package sift

import (
	"math/bits"

	"golang.org/x/sys/cpu"
)

// packing has, for each subset of four edges, the permutation that moves it to the front.
var packing = func() (table [16][lanes]uint32) {
	for subset := range table {
		next := table[subset][:0]
		for edge := range uint32(4) {
			if subset>>edge&1 != 0 {
				next = append(next, 2*edge, 2*edge+1)
			}
		}
	}
	return table
}()

// whole returns how many of the edges the twins can take.
func whole(edges []Edge) int {
	if !cpu.X86.HasAVX2 {
		return 0
	}
	return min(len(edges), group) &^ (lanes - 1)
}

// split is splitPlain into empty outputs.
func split(edges []Edge, t TwoBits, toFirst, toSecond pairSet, first, second *output) (firsts, seconds int) {
	done := whole(edges)
	if done > 0 {
		firsts, seconds = splitAVX2(edges[:done], t, &packing, bits.Reverse32(toFirst), bits.Reverse32(toSecond), first, second)
	}
	return splitPlain(edges[done:], t, toFirst, toSecond, first, second, firsts, seconds)
}

// keepByHash is keepByHashPlain into an empty output.
func keepByHash(edges []Edge, t TwoBits, salt, leastU uint32, limits *[4]uint32, kept *output) (count int) {
	done := whole(edges)
	if done > 0 {
		count = keepByHashAVX2(edges[:done], t, &packing, salt, leastU, limits, kept)
	}
	return keepByHashPlain(edges[done:], t, salt, leastU, limits, kept, count)
}

// splitAVX2 takes its sets with the bits reversed.
//
//go:noescape
func splitAVX2(edges []Edge, t TwoBits, packing *[16][lanes]uint32, toFirst, toSecond uint32, first, second *output) (firsts, seconds int)

//go:noescape
func keepByHashAVX2(edges []Edge, t TwoBits, packing *[16][lanes]uint32, salt, leastU uint32, limits *[4]uint32, kept *output) (count int)
