package treefile

import (
	"bytes"
	"math"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/table"
	"github.com/sdfs-big/sdfs-big/internal/fields"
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

// marksRoot reports whether a parent that is no vertex stands for none: a missing
// value, or a number that tools set aside, such as SciPy's -9999.
func marksRoot(text []byte) bool {
	if magnitude, isNegative := bytes.CutPrefix(text, []byte{'-'}); isNegative && fields.IsInteger(string(magnitude)) {
		return true
	}
	if id, ok := parseInteger(text); ok {
		return isSetAside(id)
	}
	return fields.IsMissing(string(text)) || slices.Contains([]string{"none", "nil", "missing", "nothing"}, string(text))
}

// isSetAside reports whether id is 0, which marks a root where ids count from 1,
// or the largest value of an integer type.
func isSetAside(id uint64) bool {
	return id == 0 || id == math.MaxInt32 || id == math.MaxUint32 || id == math.MaxInt64 || id == math.MaxUint64
}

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
	// pandas writes a column of integers with a gap in it as 7.0 and -7.0.
	if whole, isFloat := bytes.CutSuffix(text, []byte(".0")); !ok && isFloat && fields.IsNumber(string(whole)) {
		v, ok = b.ids.Lookup(whole)
	}
	return uint64(v), ok
}

// parseInteger also takes 7.0 and 1e+05, as pandas and R write integers.
func parseInteger(text []byte) (uint64, bool) {
	const exactBelow = 1 << 53
	id, how := fields.ParseID(text)
	return id, how != fields.NotInteger && (how != fields.Rounded || id < exactBelow)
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
		if !knownParent && isSetAside(r.parent) {
			p, knownParent = v, true
		}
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
