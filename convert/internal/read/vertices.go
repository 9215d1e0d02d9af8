package read

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/sdfs-big/sdfs-big/convert/internal/sniff"
	"github.com/sdfs-big/sdfs-big/core"
)

const formatVertices = "vertices"

// vertexRange is --vertices as a count, or as a range if hasFirst is set.
type vertexRange struct {
	first, count uint64
	hasFirst     bool
}

// vertexRange returns nil if --vertices is absent or names a file.
func (o Options) vertexRange() (*vertexRange, error) {
	from, to, isRange := strings.Cut(o.Vertices, "..")
	isDigits := func(s string) bool { return s != "" && strings.Trim(s, "0123456789") == "" }
	if !isDigits(from) || isRange && !isDigits(to) {
		return nil, nil
	}
	first, err := strconv.ParseUint(from, 10, 64)
	v := &vertexRange{count: first}
	if isRange && err == nil {
		var last uint64
		if last, err = strconv.ParseUint(to, 10, 64); err == nil && last < first {
			return nil, fmt.Errorf("--vertices %s is an empty range", o.Vertices)
		}
		v = &vertexRange{first: first, count: min(last-first, math.MaxUint64-1) + 1, hasFirst: true}
	}
	if err != nil || v.count > core.MaxVertices {
		return nil, fmt.Errorf("--vertices %s is over the limit of %d vertices", o.Vertices, uint64(core.MaxVertices))
	}
	return v, nil
}

// declareRange runs after the edges, which show whether ids count from 0 or 1.
func (r *reader) declareRange(v *vertexRange) error {
	if r.sink.labelledEdges > 0 || r.sink.severalSpaces {
		return errors.New("--vertices takes a count only for integer ids in one id space: give it a file of ids")
	}
	smallest, largest := r.sink.ids.smallest, max(r.sink.ids.largest[0], r.sink.ids.largest[1])
	if !v.hasFirst && smallest > 0 {
		if largest == v.count {
			v.first = 1
		} else if largest < v.count && r.sink.integerEdges > 0 {
			r.report.Warnings = append(r.report.Warnings, fmt.Sprintf(
				"--vertices %d is taken as the ids 0 to %d; if they count from 1, pass --vertices 1..%[1]d", v.count, v.count-1))
		}
	}
	if r.sink.integerEdges > 0 && (smallest < v.first || largest-v.first >= v.count) {
		return fmt.Errorf("--vertices %s does not cover the ids of the edges, which run from %d to %d", r.opt.Vertices, smallest, largest)
	}
	return r.sink.DeclareRange(r.sink.space, v.first, v.count)
}

// readVertices reads a file with one vertex in each row.
func (f *file) readVertices(s sample) error {
	t, err := f.sniff(sniff.Vertices, s, sniff.AnyStyle)
	if err != nil {
		return err
	}
	return f.readVertexRows(t)
}

func (f *file) readVertexRows(t sniff.Table) error {
	l := f.layoutOf(t)
	if l.spaces, l.declare = t.Spaces, true; t.Spaces[0] == "" {
		if l.spaces = [2]string{f.sink.space, f.sink.space}; f.sink.severalSpaces {
			return errors.New("the graph has several id spaces, so a file of vertices needs a header that names one, such as :ID(left)")
		}
	}
	if t.Names != nil {
		f.recognised(formatVertices, "list of vertices", "header", fmt.Sprintf("column %.40q", t.Names[t.Columns[0]]))
	} else {
		f.recognised(formatVertices, "list of vertices", "no header")
	}
	f.remember(t.Onward)
	_, err := f.readRows(l)
	return err
}
