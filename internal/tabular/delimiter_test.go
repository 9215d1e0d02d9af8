package tabular

import (
	"slices"
	"testing"

	"github.com/sdfs-big/sdfs-big/internal/fields"
)

func TestFindDelimiter(t *testing.T) {
	clues := Clues{
		IsHeader: func(cells []string) bool { return slices.Contains(cells, "src") },
		HasIDs:   func(r Row) bool { return fields.IsInteger(r.Cell(0)) && fields.IsInteger(r.Cell(1)) },
	}
	for text, want := range map[string]string{
		"0;1;0,5\n1;2;1,5\n":                     "semicolons",
		"0 1 0,5\n1 2 1,5\n":                     "spaces",
		"0\t1\t5\n1\t\t7\n":                      "tabs",
		"src|dst\na,b|c,d\n":                     "pipes",
		"1::2::5\n2::3::4\n":                     `"::"`,
		"std::map std::pair\n":                   "spaces",
		"a, b\x01c\td\n":                         "Ctrl-A",
		"Ann Lee,Bo Chen\nBo Chen,Cy Diaz\n":     "commas",
		"Lee, Ann;Chen, Bo\nDiaz, Cy;Lee, Ann\n": "semicolons",
		"a,b|c\nd,e|f\n":                         "the fields could be separated by commas or by pipes: pass --delimiter",
	} {
		var l Layout
		err := l.FindDelimiter(Sample{Lines: []byte(text)}, 0, clues)
		got := l.DelimiterName()
		if err != nil {
			got = err.Error()
		}
		if got != want {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}

func TestRowNames(t *testing.T) {
	for text, want := range map[string][2]bool{
		"\"a\" \"b\"\n\"1\" 5 6\n": {true, true},
		" a b\n0 5 6\n1 6 7\n":     {true, true},
		"a b\n0 5 6\n1 6 7\n":      {true, false},
		"a b c\n0 5 6\n":           {false, false},
	} {
		l := Layout{Dialect: fields.Dialect{Delimiter: fields.Blank}}
		rows, _ := l.FirstRows(Sample{Lines: []byte(text)}, 0, 10)
		if couldHave, areMarked := RowNames(rows[0], rows[1:]); [2]bool{couldHave, areMarked} != want {
			t.Errorf("%q: got %v and %v, want %v", text, couldHave, areMarked, want)
		}
	}
}
