//go:build !amd64 || purego

package sift

func split(edges []Edge, t TwoBits, toFirst, toSecond pairSet, first, second *output) (firsts, seconds int) {
	return splitPlain(edges, t, toFirst, toSecond, first, second, 0, 0)
}

func keepByHash(edges []Edge, t TwoBits, salt, leastU uint32, limits *[4]uint32, kept *output) int {
	return keepByHashPlain(edges, t, salt, leastU, limits, kept, 0)
}
