package tabular

import (
	"strings"
	"testing"
)

func TestTuples(t *testing.T) {
	for line, want := range map[string]string{
		`(1,2)`:                        `1|2`,
		` ('a, b', u"it's", 0.5),`:     `a, b|it's|0.5`,
		`(O'Day,D'Arcy)`:               `O'Day|D'Arcy`,
		`[1L, np.int64(2)]`:            `1|2`,
		`Row(src='a=b', dst=2)`:        `a=b|2`,
		`((0, 0), (0, 1), {'w': ')'})`: `(0, 0)|(0, 1)|{'w': ')'}`,
		`(a),(b)`:                      ``,
		`(0, 0) (0, 1)`:                ``,
		`('a, b)`:                      ``,
		`(1,2`:                         ``,
	} {
		row, err := splitTuple(nil, []byte(line), nil)
		var got []string
		for i := 0; err == nil && i < len(row); i++ {
			got = append(got, string(row[i].Text))
		}
		if strings.Join(got, "|") != want {
			t.Errorf("%s gives %q, want %s", line, got, want)
		}
	}
}
