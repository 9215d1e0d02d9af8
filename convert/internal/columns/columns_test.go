package columns

import (
	"fmt"
	"strings"
	"testing"
)

func TestPick(t *testing.T) {
	for _, c := range []struct{ names, want, result string }{
		{"a,b:int,c", "b,3", "[1 2]"},
		{"a,A,c", "A,C", "[1 2]"},
		{"a,a,b", "a,b", "several columns"},
		{"a,b", "a,1", "twice"},
		{"a,b", "a", "two names or positions"},
		{"a,b", "0,1", `no column "0"`},
	} {
		index, err := Pick(strings.Split(c.names, ","), strings.FieldsFunc(c.want, func(r rune) bool { return r == ',' }))
		got := fmt.Sprint(index)
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, c.result) {
			t.Errorf("%q from %q: got %s, want %s", c.want, c.names, got, c.result)
		}
	}
}
