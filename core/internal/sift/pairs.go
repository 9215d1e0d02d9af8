package sift

import "github.com/sdfs-big/sdfs-big/core/internal/crew"

// The first stage of every pass looks up two bits for each end of each edge, and
// nothing else in a search runs as often. Both forms of it are here, without a
// branch. Each has a twin in assembly, which takes eight edges at a time and saves
// a fifth of a search of teams, ratings or git-objects.

// output has room for a group of edges, and for the vector that a twin may write
// beyond them.
type output [group + lanes]Edge

const lanes = 8

// pairSet has bit 4a + b set for each pair of numbers (a, b) in it.
type pairSet = uint32

// splitPlain appends each edge, by the numbers of its ends, to first if they are in
// toFirst and to second if they are in toSecond. The counts say how full those are.
func splitPlain(edges []Edge, t TwoBits, toFirst, toSecond pairSet, first, second *output, firsts, seconds int) (int, int) {
	for _, e := range edges {
		pair := 4*t.Of(e.U) + t.Of(e.V)
		first[firsts], second[seconds] = e, e
		firsts, seconds = firsts+int(toFirst>>pair&1), seconds+int(toSecond>>pair&1)
	}
	return firsts, seconds
}

// keepByHashPlain appends the edges whose hash is under the limit for the lesser number of
// their ends, taking that of U to be at least leastU. count says how full kept is.
func keepByHashPlain(edges []Edge, t TwoBits, salt, leastU uint32, limits *[4]uint32, kept *output, count int) int {
	for _, e := range edges {
		kept[count] = e
		count += crew.Bit(hash(rowKey(e.U, salt), e.V) < limits[min(max(t.Of(e.U), leastU), t.Of(e.V))])
	}
	return count
}
