package sift

import (
	"math/bits"
	"sync/atomic"

	"github.com/sdfs-big/sdfs-big/internal/bitset"
)

// Keeping the first k·n edges fails on sorted input, where they form K(k,n) and
// hold no long path. So an edge is kept with the chance T / (the lesser degree of
// its ends), for a threshold T: sparse regions keep everything, and dense ones
// about T random edges a vertex. The chance is drawn from a hash of the edge, so
// every worker, in any order, comes to the same verdict.

// Weight is a vertex's degree to two significant bits after the first, in the low
// seven bits of a byte. The top bit is a flag.
type Weight = uint8

const (
	// Weights is the number of weights.
	Weights = 128
	// WindowBit is that flag during a later scan.
	WindowBit Weight = Weights
	// DirtyBit is the same flag from then until planting.
	DirtyBit = WindowBit
	// MaxWeight is that of the greatest degree.
	MaxWeight Weight = 123
)

// WeightOf rounds a degree down to a weight.
func WeightOf(degree uint32) Weight {
	shift := max(bits.Len32(degree), 3) - 3
	return Weight(4*shift + int(degree>>shift))
}

// DegreeOf returns the least degree of a weight, ignoring its flag.
func DegreeOf(w Weight) uint32 {
	w = min(w%Weights, MaxWeight)
	shift := max(w/4, 1) - 1
	return uint32(w-4*shift) << shift
}

// Threshold is T, in units of 1/One edges a vertex.
type Threshold = uint64

const (
	// One is the threshold of one edge a vertex.
	One Threshold = 1 << 15
	// KeepAll is the threshold that wants every edge.
	KeepAll Threshold = One << 32
)

// Sampler says which edges the sample wants. It never changes; a sample that
// overflows takes a stricter one.
type Sampler struct {
	Threshold Threshold
	salt      uint32
	limit     [Weights]uint32 // by the lesser weight: a wanted edge's hash is under it
}

// hashes is the number of hashes, which leaves room for a limit above them all.
const hashes = 1 << 31

// NewSampler returns the sampler of a threshold. Another salt wants other edges.
func NewSampler(threshold Threshold, salt uint32) *Sampler {
	s := &Sampler{Threshold: threshold, salt: salt}
	for w := range s.limit {
		s.limit[w] = hashes
		if degree := uint64(max(1, DegreeOf(Weight(w)))); threshold < degree*One {
			s.limit[w] = uint32(threshold * (hashes / One) / degree)
		}
	}
	return s
}

// Wants judges an edge with U < V, given the weights of its ends.
func (s *Sampler) Wants(e Edge, u, v Weight) bool {
	return hash(rowKey(e.U, s.salt), e.V) < s.limitOf(u%Weights, v%Weights)
}

func (s *Sampler) limitOf(u, v Weight) uint32 { return s.limit[min(u, v)%Weights] }

// MarkDirty adds v to a set that workers share, if lost is 1. It branches only for a new
// member, which is rare.
func MarkDirty(dirty bitset.Set, v uint32, lost int) {
	if word := &dirty[v/64]; uint64(lost)&^(atomic.LoadUint64(word)>>(v%64)) != 0 {
		atomic.OrUint64(word, 1<<(v%64))
	}
}

// An edge's hash comes in two steps, so that a row of edges can share the first.
func rowKey(u, salt uint32) uint32 {
	key := (u ^ salt) * 0x85EBCA6B
	return key ^ key>>15
}

func hash(key, v uint32) uint32 { return (key ^ v) * 0x9E3779B1 >> 1 }
