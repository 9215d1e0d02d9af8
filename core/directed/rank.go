package directed

import (
	"math"

	"github.com/sdfs-big/sdfs-big/core/internal/crew"
)

// A pass wants the k·n most useful arcs, and cannot sort them all. So it gives each
// arc a rank, and keeps those under a limit that falls as the room fills. A rank is
// a sum of logarithms, one of them of a random draw: an arc that ranks one octave
// higher than another is half as likely to be kept.

// rank is a logarithm in sixteenths of an octave. The lower, the more useful.
type rank = uint16

const (
	octave   = 16
	drawBits = 24
	// drawRanks is more than the logarithm of any draw.
	drawRanks = drawBits*octave + 1
	// noLimit is more than any rank.
	noLimit = 1 << 12
)

// logOf returns the logarithm of x, which is at least 1 and below 2^63. It reads the
// exponent and the first four digits of a float, which all machines agree on.
func logOf(x uint64) uint32 { return math.Float32bits(float32(int64(x)))>>19 - 127*octave }

// dice draws for the arcs of one tail. It is the factor of a multiplicative hash.
type dice uint64

func diceFor(tail uint32, salt uint64) dice { return dice(mix(salt + uint64(tail))) }

// draw returns a number from 1 to 2^drawBits.
func (d dice) draw(head uint32) uint64 { return uint64(d)*(uint64(head)+1)>>(64-drawBits) + 1 }

// mix is the last step of SplitMix64.
func mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xBF58476D1CE4E5B9
	x = (x ^ x>>27) * 0x94D049BB133111EB
	return x ^ x>>31
}

// none stands where there is no vertex.
const none = ^uint32(0)

// bit is crew.Bit in the width of a vertex.
func bit(b bool) uint32 { return uint32(crew.Bit(b)) }
