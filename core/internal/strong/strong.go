// Package strong finishes the analysis of a directed graph, by whichever method its strong
// components were found: it numbers them, and finds a cycle to show.
package strong

import "slices"

const none = ^uint32(0)

// Components has the fields and the meaning of directed.Components, and converts to it.
type Components struct {
	Weak, Strong, Level, Cycle []uint32

	WeakCount, StrongCount     uint32
	LargestWeak, LargestStrong uint32
	LongestPath                uint32
}

// Number completes c, in which the counts are not set, and Strong[v] is still the member
// that leads v's component. It is a counting sort, and needs 2n words of scratch.
func (c *Components) Number(scratch []uint32) {
	n := len(c.Strong)
	if n == 0 {
		return
	}
	c.WeakCount, c.LongestPath = slices.Max(c.Weak)+1, slices.Max(c.Level)
	c.LargestWeak, c.LargestStrong = largest(c.Weak, scratch[:c.WeakCount]), largest(c.Strong, scratch[:n])
	number, next := scratch[:n], scratch[n:][:c.LongestPath+1] // by leader, and by level
	clear(next)
	for v, leader := range c.Strong {
		if leader == uint32(v) {
			number[v] = none
			next[c.Level[v]]++
		}
	}
	for level, components := range slices.Backward(next) {
		next[level] = c.StrongCount
		c.StrongCount += components
	}
	for v, leader := range c.Strong {
		if number[leader] == none {
			number[leader] = next[c.Level[v]]
			next[c.Level[v]]++
		}
		c.Strong[v] = number[leader]
	}
}

// largest returns how often the most frequent of the numbers occurs, given a cell for each.
func largest(numbers, counts []uint32) uint32 {
	clear(counts)
	for _, number := range numbers {
		counts[number]++
	}
	return slices.Max(counts)
}
