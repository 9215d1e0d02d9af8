package packed

import (
	"bytes"
	"math"
	"testing"

	"github.com/sdfs-big/sdfs-big/core"
)

func TestTheRowThatTheCommentSpellsOut(t *testing.T) {
	var c chunk
	c.fill([]core.Edge{{U: 7, V: 5}, {U: 7, V: 20}, {U: 7, V: 21}, {U: 7, V: 22}})
	if got, want := c.tokens[:len(c.tokens)-wordBytes], []byte{0xe1, 0x2a, 0x38}; !bytes.Equal(got, want) {
		t.Errorf("got % x, want % x", got, want)
	}
}

func TestTokensOfEverySize(t *testing.T) {
	for bit := range 33 {
		edge := uint32(uint64(1) << bit)
		for _, gap := range []uint32{edge - 1, edge, -edge, -edge - 1} {
			for _, length := range []uint32{1, 2, longestRun} {
				token, size := encode(gap, length)
				gotGap, gotLength, gotSize := decode(token | math.MaxUint64<<(8*size)) // other tokens follow
				if gotGap != gap || gotLength != length || gotSize != size || size > mostBytesAHead*uint64(length) || token>>(8*size) != 0 {
					t.Fatalf("gap %d and length %d took %d bytes, and came back as %d, %d and %d", gap, length, size, gotGap, gotLength, gotSize)
				}
			}
		}
	}
}

func TestACursorReachesPast32Bits(t *testing.T) {
	if at, left := splitCursor(joinCursor(1<<50+1, longestRun)); at != 1<<50+1 || left != longestRun {
		t.Errorf("got %d and %d", at, left)
	}
}
