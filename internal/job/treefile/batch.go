package treefile

import (
	"bytes"
	"math"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/internal/job/table"
)

// row holds two vertices or, for a graph with integer ids and until its batch
// is resolved, two ids.
type row struct {
	vertex, parent uint64
	place          int
}

// batch is a run of rows that one worker has parsed.
type batch struct {
	ids *binfmt.IDs
	// guarded says that labels may carry the apostrophe that CSV gives them.
	guarded bool
	rows    []row
	// place counts the lines or Parquet rows so far, or is where err was found.
	place int
	err   error
}

// noParent lists how other tools mark a root. An id spelled so comes first.
var noParent = []string{"", "-1", "-1.0", "-", "NA", "N/A", "NaN", "nan", "None", "none", "null", "NULL", "nil", `\N`}

func marksRoot(text []byte) bool { return slices.Contains(noParent, string(text)) }

// addText adds a row, or sets b.err.
func (b *batch) addText(vertex, parent []byte) {
	v, ok := b.key(vertex)
	if !ok {
		b.err = unknown("vertex", vertex)
		return
	}
	p, ok := b.key(parent)
	if !ok && !marksRoot(parent) {
		b.err = unknown("parent", parent)
		return
	}
	if !ok {
		p = v
	}
	b.rows = append(b.rows, row{v, p, b.place})
}

// key returns what a row holds for this text.
func (b *batch) key(text []byte) (uint64, bool) {
	if b.ids.Numeric() {
		return parseInteger(text)
	}
	if bare := table.Unguard(text); b.guarded && len(bare) < len(text) {
		if v, ok := b.ids.Lookup(bare); ok {
			return uint64(v), true
		}
	}
	v, ok := b.ids.Lookup(text)
	return uint64(v), ok
}

// parseInteger also takes 7.0 and 1e+05, as pandas and R write integers.
func parseInteger(text []byte) (uint64, bool) {
	if id, err := strconv.ParseUint(string(text), 10, 64); err == nil {
		return id, true
	}
	if len(bytes.Trim(text, "0123456789.eE+")) > 0 {
		return 0, false
	}
	x, err := strconv.ParseFloat(string(text), 64)
	const exact = 1 << 53
	return uint64(x), err == nil && x < exact && x == math.Floor(x)
}

// resolve turns integer ids into vertices, in a loop of its own so that the
// cache misses overlap. It cuts the batch at the first id that is unknown.
func (b *batch) resolve() {
	if !b.ids.Numeric() {
		return
	}
	for i, r := range b.rows {
		v, knownVertex := b.ids.LookupUint64(r.vertex)
		p, knownParent := b.ids.LookupUint64(r.parent)
		if !knownVertex || !knownParent {
			role, id := "vertex", r.vertex
			if knownVertex {
				role, id = "parent", r.parent
			}
			b.rows, b.place, b.err = b.rows[:i], r.place, unknown(role, strconv.AppendUint(nil, id, 10))
			return
		}
		b.rows[i].vertex, b.rows[i].parent = uint64(v), uint64(p)
	}
}

func unknown(role string, id []byte) error {
	hint := ""
	if !utf8.Valid(id) {
		hint = " (if the file is in a legacy code page, save it as UTF-8)"
	}
	return mismatchf("%s %.200q is not in the graph%s", role, id, hint)
}
