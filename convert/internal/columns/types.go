package columns

import (
	"bytes"
	"strings"
)

// IsType reports whether a column is named like the one in which Gephi's tables say
// whether an edge is directed.
func IsType(name string) bool { return strings.EqualFold(strings.TrimLeft(name, "#% "), "type") }

// Types returns the positions of such columns, other than the ends.
func Types(names []string, ends [2]int) (found []int) {
	for i, name := range names {
		if IsType(name) && i != ends[0] && i != ends[1] {
			found = append(found, i)
		}
	}
	return found
}

// MeansUndirected reports whether a cell of such a column stands for both arcs.
func MeansUndirected(cell []byte) bool {
	cell = bytes.TrimSpace(cell)
	return bytes.EqualFold(cell, []byte("undirected")) || bytes.EqualFold(cell, []byte("mutual"))
}
