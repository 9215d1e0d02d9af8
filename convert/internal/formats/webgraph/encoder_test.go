package webgraph

import (
	"cmp"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
)

// The codes are spelled here from their definitions, as strings of bits.

func binaryDigits(x uint64, width int) string {
	return strconv.FormatUint(1<<width|x, 2)[1:]
}

func unary(x uint64) string { return strings.Repeat("0", int(x)) + "1" }

func withLength(x uint64, length func(uint64) string) string {
	digits := strconv.FormatUint(x+1, 2)[1:]
	return length(uint64(len(digits))) + digits
}

func gamma(x uint64) string { return withLength(x, unary) }

func minimalBinary(x, bound uint64) string {
	width := bits.Len64(bound - 1)
	if short := 1<<width - bound; x >= short {
		return binaryDigits(x+short, width)
	}
	return binaryDigits(x, width-1)
}

func spell(code string, k, x uint64) string {
	switch code {
	case "UNARY":
		return unary(x)
	case "DELTA":
		return withLength(x, gamma)
	case "GOLOMB":
		return unary(x/k) + minimalBinary(x%k, k)
	case "PI2":
		return withLength(x, func(n uint64) string { return spell("GOLOMB", 4, n) })
	case "ZETA":
		h := uint64(bits.Len64(x+1)-1) / k
		return unary(h) + minimalBinary(x+1-1<<(h*k), 1<<(h*k+k)-1<<(h*k))
	case "NIBBLE":
		text := "1" + binaryDigits(x%8, 3)
		for x /= 8; x > 0; x /= 8 {
			text = "0" + binaryDigits(x%8, 3) + text
		}
		return text
	}
	return gamma(x)
}

func packBits(text string) []byte {
	packed := make([]byte, (len(text)+7)/8)
	for i := range len(text) {
		packed[i/8] |= (text[i] - '0') << (7 - i%8)
	}
	return packed
}

// encoder writes a graph with one code for everything, and random references.
type encoder struct {
	// countCode is that of the block count, if it differs.
	countCode               string
	code                    string
	k                       uint64
	window, minimumInterval int
	out                     strings.Builder
}

func (e *encoder) put(x int) { e.out.WriteString(spell(e.code, e.k, uint64(x))) }

func (e *encoder) putGap(first bool, node, previous, v int) {
	switch {
	case !first:
		e.put(v - previous - 1)
	case v >= node:
		e.put(2 * (v - node))
	default:
		e.put(2*(node-v) - 1)
	}
}

func (e *encoder) encode(lists [][]int, random *rand.Rand) []byte {
	for node, list := range lists {
		if e.put(len(list)); len(list) > 0 && e.window > 0 {
			back := random.IntN(min(e.window, node) + 1)
			if e.put(back); back > 0 {
				list = e.putBlocks(list, lists[node-back])
			}
		}
		if len(list) > 0 && e.minimumInterval > 0 {
			list = e.putIntervals(node, list)
		}
		for i, v := range list {
			e.putGap(i == 0, node, list[max(0, i-1)], v)
		}
	}
	return packBits(e.out.String())
}

func (e *encoder) putBlocks(list, earlier []int) (rest []int) {
	blocks := []int{0}
	for _, v := range earlier {
		if copying := len(blocks)%2 == 1; copying != slices.Contains(list, v) {
			blocks = append(blocks, 0)
		}
		blocks[len(blocks)-1]++
	}
	e.out.WriteString(spell(cmp.Or(e.countCode, e.code), e.k, uint64(len(blocks)-1)))
	for i, length := range blocks[:len(blocks)-1] {
		e.put(length - min(i, 1))
	}
	return slices.DeleteFunc(slices.Clone(list), func(v int) bool { return slices.Contains(earlier, v) })
}

func (e *encoder) putIntervals(node int, list []int) (rest []int) {
	var intervals [][]int
	for len(list) > 0 {
		n := 1
		for n < len(list) && list[n] == list[0]+n {
			n++
		}
		if n >= e.minimumInterval {
			intervals = append(intervals, list[:n])
		} else {
			rest = append(rest, list[:n]...)
		}
		list = list[n:]
	}
	e.put(len(intervals))
	end := 0
	for i, interval := range intervals {
		e.putGap(i == 0, node, end, interval[0])
		e.put(len(interval) - e.minimumInterval)
		end = interval[0] + len(interval)
	}
	return rest
}
