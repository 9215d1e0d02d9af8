package unionfind

import "testing"

// Joining a path from its far end makes one chain, which each Find must shorten.
func TestFindingTakesNearlyLinearTime(t *testing.T) {
	const n, log = 1 << 12, 12
	for name, find := range map[string]func([]uint32, uint32) uint32{
		"Sets":   func(cells []uint32, v uint32) uint32 { return Sets(cells).Find(v) },
		"Shared": func(cells []uint32, v uint32) uint32 { return Shared(cells).Find(v) },
	} {
		cells := make(Sets, n)
		cells.Reset()
		for v := uint32(n - 1); v > 0; v-- {
			cells.Union(v-1, v)
		}
		steps := 0
		for v := uint32(n - 1); v > 0; v-- {
			for on := v; cells[on] != on; on = cells[on] {
				steps++
			}
			if find(cells, v) != 0 {
				t.Fatalf("%s: %d is in another set", name, v)
			}
		}
		if steps > n*log {
			t.Errorf("%s: %d steps for %d vertices", name, steps, n)
		}
	}
}
