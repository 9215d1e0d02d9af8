package builder

import "testing"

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
