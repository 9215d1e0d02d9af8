package gen

import (
	"math"
	"math/rand/v2"
	"slices"
)

// The graphs in this file are shaped like those that users bring. Their ids are
// shuffled, as hashed ids are, so neighbours are not near each other in memory.

// powerLaw draws a number from least to most. The chance of more than x falls as
// x to the power of -exponent.
func powerLaw(r *rand.Rand, least, most, exponent float64) int {
	return int(min(least*math.Pow(1-r.Float64(), -1/exponent), most))
}

// appendSome appends each of the vertices with a chance of 1 - exp(-rate), in time
// that depends on how many those are.
func appendSome(row []uint32, r *rand.Rand, vertices []uint32, rate float64) []uint32 {
	for {
		gap := r.ExpFloat64() / rate
		if gap >= float64(len(vertices)) {
			return row
		}
		row, vertices = append(row, vertices[int(gap)]), vertices[int(gap)+1:]
	}
}

// addRow joins u to those of the vertices that are above it. It sorts them.
func (e *emitter) addRow(u uint32, vertices []uint32) {
	slices.Sort(vertices)
	last := u
	for _, v := range vertices {
		if v > last {
			e.add(u, v)
			last = v
		}
	}
}

const (
	smallestFamily, largestFamily = 6, 3000
	familyExponent                = 1.1
	familyDensity                 = 1.2 // as a rate: 70% of the pairs in a small family
	mostRelatives                 = 130 // in a large one, on average
	strayOneIn                    = 25  // vertices with a hit outside their family
)

// Families imitates the hits of a search for similar sequences: dense families of
// skewed size, and a few stray hits between them. It has about 30 edges per vertex,
// and needs 17 bytes per vertex.
func Families(n int64, seed uint64) Stream {
	return newStream(n, func(out *emitter) {
		r := newRand(seed)
		// A family is a sorted run of members. A vertex knows its index, and the run's size.
		members, _ := permutation(r, int(n))
		places := make([]struct {
			index       uint32
			later, size uint16
		}, n)
		for start := 0; start < len(members); {
			size := min(powerLaw(r, smallestFamily, largestFamily, familyExponent), len(members)-start)
			slices.Sort(members[start : start+size])
			for i, v := range members[start : start+size] {
				places[v].index, places[v].later, places[v].size = uint32(start+i), uint16(size-1-i), uint16(size)
			}
			start += size
		}
		var strays []Edge
		for range n / strayOneIn {
			u, v := r.Uint32N(uint32(n)), r.Uint32N(uint32(n))
			strays = append(strays, Edge{U: min(u, v), V: max(u, v)})
		}
		strays = sortedDistinct(strays)
		var row []uint32
		for u := uint32(0); int64(u) < n && out.ok(); u++ {
			place := places[u]
			row = appendSome(row[:0], r, members[place.index+1:][:place.later], min(familyDensity, mostRelatives/float64(place.size)))
			for ; len(strays) > 0 && strays[0].U == u; strays = strays[1:] {
				row = append(row, strays[0].V)
			}
			out.addRow(u, row)
		}
	})
}

const (
	smallestTeam, largestTeam = 3, 100
	teamExponent              = 1.7
)

// Teams imitates co-authorship: n teams of skewed size, each a clique, among n
// people of skewed activity. It has about 45 edges per vertex, and needs 100 bytes
// per vertex.
func Teams(n int64, seed uint64) Stream {
	return newStream(n, func(out *emitter) {
		r := newRand(seed)
		byActivity, _ := permutation(r, int(n))
		// A team is a sorted run of seats, followed by one that holds nobody.
		const nobody = math.MaxUint32
		var seats []uint32
		ends := make([]int, n+1)
		for range n {
			start := len(seats)
			for range powerLaw(r, smallestTeam, largestTeam, teamExponent) {
				x := r.Float64()
				person := byActivity[int(x*x*float64(n))]
				seats = append(seats, person)
				ends[person+1]++
			}
			slices.Sort(seats[start:])
			seats = append(seats, nobody)
		}
		for person := range n {
			ends[person+1] += ends[person]
		}
		byPerson := make([]int, ends[n])
		for seat, person := range seats {
			if person != nobody {
				byPerson[ends[person]] = seat
				ends[person]++
			}
		}
		var row []uint32
		for u, start := uint32(0), 0; int64(u) < n && out.ok(); u, start = u+1, ends[u] {
			row = row[:0]
			for _, seat := range byPerson[start:ends[u]] {
				row = append(row, seats[seat:][:slices.Index(seats[seat:], nobody)]...)
			}
			out.addRow(u, row)
		}
	})
}

const (
	usersPerItem   = 50
	ratingsPerUser = 32
)

// Ratings imitates a recommender's data: many users, who each rate about 32 of a
// few items of skewed popularity. It is bipartite, and needs 8 bytes per vertex.
func Ratings(n int64, seed uint64) Stream {
	return newStream(n, func(out *emitter) {
		r := newRand(seed)
		ids, _ := permutation(r, int(n))
		split := (n + usersPerItem - 1) / usersPerItem
		byPopularity, users := ids[:split], ids[split:]
		slices.Sort(users)
		var items []Edge // an item and its rank
		for rank, item := range byPopularity {
			items = append(items, Edge{U: item, V: uint32(rank)})
		}
		items = sortedDistinct(items)
		// Each pair is decided in the row of its lower end. A user draws ranks as
		// cubes, and an item is given the users who would have drawn it.
		drawnBelow := func(rank uint32) float64 { return math.Cbrt(float64(rank) / float64(split)) }
		var row []uint32
		for u := uint32(0); int64(u) < n && out.ok(); u++ {
			if row = row[:0]; len(items) > 0 && items[0].U == u {
				rank := items[0].V
				row, items = appendSome(row, r, users, ratingsPerUser*(drawnBelow(rank+1)-drawnBelow(rank))), items[1:]
			} else {
				users = users[1:]
				for range ratingsPerUser {
					x := r.Float64()
					row = append(row, byPopularity[int(x*x*x*float64(split))])
				}
			}
			out.addRow(u, row)
		}
	})
}
