package tabular

import (
	"strings"
	"testing"

	"github.com/sdfs-big/sdfs-big/internal/fields"
)

func TestALongCellIsCutInTheSample(t *testing.T) {
	text := strings.Repeat("a", 3*maxCellBytes) + ",b\n"
	l := Layout{Dialect: fields.Dialect{Delimiter: ','}}
	rows, _ := l.FirstRows(Sample{Lines: []byte(text), Complete: true}, 0, 9)
	if len(rows) != 1 || len(rows[0].Cell(0)) != maxCellBytes || rows[0].Cell(1) != "b" || rows[0].End != len(text) {
		t.Errorf("got %.80v", rows)
	}
}
