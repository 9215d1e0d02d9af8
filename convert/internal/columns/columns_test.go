package columns

import (
	"fmt"
	"strings"
	"testing"
)

func TestPick(t *testing.T) {
	for _, c := range []struct{ names, want, result string }{
		{"f0,f1", "", "[0 1] [ ]"},
		{"Weight,TARGET,Source", "", "[2 1] [ ]"},
		{"t,FromNodeId,ToNodeId", "", "[1 2] [ ]"},
		{"from,to,src,dst", "", "[2 3] [ ]"},
		{"source_name,target_name,source,target", "", "[2 3] [ ]"},
		{"a,b,fromage,toage", "", "[0 1] [ ]"},
		{"head,relation,tail", "", "[0 2] [ ]"},
		{"score,protein1,protein2", "", "[1 2] [ ]"},
		{"Unnamed: 0,a,b", "", "[1 2] [ ]"},
		{"row,col,value", "", "[0 1] [ ]"},
		{",,", "", "[0 1] [ ]"},
		{":END_ID(B),x:START_ID(A){id-type:int}", "", "[1 0] [A B]"},
		{":START_ID,:END_ID(B)", "", "[0 1] [global B]"},
		{"a,b:int,c", "b,3", "[1 2] [ ]"},
		{"a,A,c", "A,C", "[1 2] [ ]"},
		{"a", "", "only 1"},
		{"a,a,b", "a,b", "several columns"},
		{"a,b", "a,1", "twice"},
		{"a,b", "a", "two names or positions"},
		{"a,b", "0,1", `no column "0"`},
	} {
		choice, err := Pick(strings.Split(c.names, ","), strings.FieldsFunc(c.want, func(r rune) bool { return r == ',' }))
		got := fmt.Sprint(choice.Index, choice.Spaces)
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, c.result) {
			t.Errorf("%q from %q: got %s, want %s", c.want, c.names, got, c.result)
		}
	}
}
