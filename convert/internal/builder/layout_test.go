package builder

import "testing"

func TestArcsKeepTheirEndsWhateverTheirOrigin(t *testing.T) {
	last := uint32(withOrigin.maxVertices() - 1)
	for origin := range uint64(2) {
		if from, to := withOrigin.listed(withOrigin.key(1, last) | origin); from != 1 || to != last {
			t.Errorf("with origin %d, (1, %d) comes back as (%d, %d)", origin, last, from, to)
		}
	}
}

func TestKeysKeepEndsAndDirection(t *testing.T) {
	for _, l := range []layout{0, withDirection} {
		ids := []uint32{0, 1, 1 << 30, uint32(l.maxVertices() - 1)}
		for _, from := range ids {
			for _, to := range ids {
				key := l.key(from, to)
				if u, v := l.ends(key); u != min(from, to) || v != max(from, to) {
					t.Errorf("layout %d: (%d, %d) has the ends %d and %d", l, from, to, u, v)
				}
				if a, b := l.listed(key); l == withDirection && (a != from || b != to) {
					t.Errorf("(%d, %d) comes back as (%d, %d)", from, to, a, b)
				}
			}
		}
	}
}
