package read

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/sdfs-big/sdfs-big/convert/internal/watch"
	"github.com/sdfs-big/sdfs-big/core"
)

// vertexRange is --vertices as a count, or as a range if hasFirst is set.
type vertexRange struct {
	flag         string
	first, count uint64
	hasFirst     bool
}

// parseVertexRange returns nil if --vertices is absent or names a file.
func parseVertexRange(flag string) (*vertexRange, error) {
	from, to, isRange := strings.Cut(flag, "..")
	isDigits := func(s string) bool { return s != "" && strings.Trim(s, "0123456789") == "" }
	if !isDigits(from) || isRange && !isDigits(to) {
		return nil, nil
	}
	first, err := strconv.ParseUint(from, 10, 64)
	v := &vertexRange{flag: flag, count: first}
	if isRange && err == nil {
		var last uint64
		if last, err = strconv.ParseUint(to, 10, 64); err == nil && last < first {
			return nil, fmt.Errorf("--vertices %s is an empty range", flag)
		}
		v = &vertexRange{flag: flag, first: first, count: min(last-first, math.MaxUint64-1) + 1, hasFirst: true}
	}
	if err != nil || v.count > core.MaxVertices {
		return nil, fmt.Errorf("--vertices %s is over the limit of %d vertices", flag, uint64(core.MaxVertices))
	}
	return v, nil
}

// declare runs after the edges, which show whether ids count from 0 or 1.
func (v *vertexRange) declare(g *watch.Graph) error {
	if g.LabelledEdges > 0 || g.SeveralSpaces {
		return errors.New("--vertices takes a count only for integer ids in one id space: give it a file of ids")
	}
	smallest, largest := g.IDs.Smallest, max(g.IDs.Largest[0], g.IDs.Largest[1])
	if !v.hasFirst && smallest > 0 {
		if largest == v.count {
			v.first = 1
		} else if largest < v.count && g.IntegerEdges > 0 {
			g.Warnings = append(g.Warnings, fmt.Sprintf(
				"--vertices %d is taken as the ids 0 to %d; if they count from 1, pass --vertices 1..%[1]d", v.count, v.count-1))
		}
	}
	if g.IntegerEdges > 0 && (smallest < v.first || largest-v.first >= v.count) {
		return fmt.Errorf("--vertices %s does not cover the ids of the edges, which run from %d to %d", v.flag, smallest, largest)
	}
	return g.DeclareRange(g.Space, v.first, v.count)
}
