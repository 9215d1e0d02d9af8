//go:build !amd64 || purego

package column

func unpackFast(values []uint32, i int, base uint, nibbles, data []byte) (next int, rest []byte) {
	return unpackPairs(values, i, base, nibbles, data)
}

func expandFast(values []uint32, tokens, extras []byte) (used uint64) {
	return expandTokens(values, tokens, extras)
}
