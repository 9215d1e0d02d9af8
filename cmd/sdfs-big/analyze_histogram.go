package main

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"slices"
	"strings"

	"github.com/sdfs-big/sdfs-big/internal/bigmem"
)

// histogram counts components by size: 1, 2 to 9, 10 to 99 and so on. It leaves out
// the classes that are empty.
type histogram []sizeClass

type sizeClass struct {
	MinSize    uint64 `json:"min_size"`
	MaxSize    uint64 `json:"max_size"`
	Components uint32 `json:"components"`
	Vertices   uint32 `json:"vertices"`
}

func histogramOf(sizes iter.Seq[uint32]) histogram {
	h := histogram{{MinSize: 1, MaxSize: 1}, {MinSize: 2, MaxSize: 9}}
	for least := uint64(10); least <= math.MaxUint32; least *= 10 {
		h = append(h, sizeClass{MinSize: least, MaxSize: 10*least - 1})
	}
	for size := range sizes {
		class := 0
		for uint64(size) > h[class].MaxSize {
			class++
		}
		h[class].Components++
		h[class].Vertices += size
	}
	return slices.DeleteFunc(h, func(class sizeClass) bool { return class.Components == 0 })
}

// histogramOfLabels is histogramOf for the component of each vertex.
func histogramOfLabels(component []uint32, components uint32) histogram {
	sizes := bigmem.Make[uint32](int(components))
	defer bigmem.Release(sizes)
	for _, c := range component {
		sizes[c]++
	}
	return histogramOf(slices.Values(sizes))
}

func (h histogram) String() string {
	var classes []string
	for _, class := range h {
		sizes := count(class.MinSize)
		if class.MaxSize > class.MinSize {
			sizes += " to " + count(class.MaxSize)
		}
		classes = append(classes, fmt.Sprintf("%s of size %s", count(class.Components), sizes))
	}
	return cmp.Or(strings.Join(classes, "; "), "none")
}
