package extsort

import (
	"math"
	"slices"
)

// sampleKeys is the most that one Sorter's Sample holds.
const sampleKeys = 2048

// Sample holds the distinct keys whose hash starts with Level zeros. It depends on
// the set of keys alone, not on how they fell into runs, and so do the ranges cut
// from it. A key's lowest bit is left out, as Merge keeps such keys together.
type Sample struct {
	Level uint
	Keys  []uint64
}

func hashOf(key uint64) uint64 { return (key >> 1) * 0x9e3779b97f4a7c15 }

func (s *Sample) highestHash() uint64 { return math.MaxUint64 >> s.Level }

func (s *Sample) offer(keys []uint64) {
	highest := s.highestHash()
	for _, key := range keys {
		if hashOf(key) <= highest {
			if s.Keys = append(s.Keys, key&^1); len(s.Keys) == 2*sampleKeys {
				s.thin(sampleKeys)
				highest = s.highestHash()
			}
		}
	}
}

// thin sorts the keys, and raises the level until no more than most are left.
func (s *Sample) thin(most int) {
	slices.Sort(s.Keys)
	for s.Keys = slices.Compact(s.Keys); ; s.Level++ {
		if s.Keys = slices.DeleteFunc(s.Keys, func(key uint64) bool { return hashOf(key) > s.highestHash() }); len(s.Keys) <= most {
			return
		}
	}
}

// StartSample samples the keys of the runs that are made from now on.
func (s *Sorter) StartSample() { s.sample = new(Sample) }

// EndSample returns the sample, once Runs has finished the work under way.
func (s *Sorter) EndSample() Sample {
	sample := s.sample
	sample.thin(sampleKeys)
	s.sample = nil
	return *sample
}

// Cuts returns keys that divide those of all the samples into ranges of about the
// same size. count is asked how many ranges suit an estimate of the keys.
func Cuts(samples []Sample, count func(keys uint64) int) []uint64 {
	var all Sample
	for _, sample := range samples {
		all.Level, all.Keys = max(all.Level, sample.Level), append(all.Keys, sample.Keys...)
	}
	all.thin(math.MaxInt)
	ranges := min(len(all.Keys), count(uint64(len(all.Keys))<<all.Level))
	var cuts []uint64
	for i := 1; i < ranges; i++ {
		cuts = append(cuts, all.Keys[i*len(all.Keys)/ranges])
	}
	return cuts
}
