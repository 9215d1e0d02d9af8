package fields

import "testing"

func TestDebris(t *testing.T) {
	for want, labels := range map[bool][]string{
		true:  {"(1", "2]", "2;", "7:", "---", "*", "\x1b[32mAda\x1b[0m"},
		false: {"Ada", "(1, 2)", "caf&eacute;", "C++", "A*", "+", "_hypernym"},
	} {
		for _, label := range labels {
			if why := Debris([]byte(label)); (why != "") != want {
				t.Errorf("%q: got %q", label, why)
			}
		}
	}
}
