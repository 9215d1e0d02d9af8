// Package arcs lets the functions that take a directed graph as a core.Source accept
// a directed graph file, whose Scan refuses to give arcs.
package arcs

import (
	"context"

	"github.com/sdfs-big/sdfs-big/core"
)

// File is the part of a scan.Graph that such a function looks for.
type File interface {
	Vertices() uint32
	Edges() uint64
	Directed() bool
	ScanArcs(ctx context.Context, pass core.Pass) error
}
