package read

import (
	"context"
	"errors"
	"fmt"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
)

// Preview reads the start of each of the first files, and reports what it found
// there. Of an archive, it reads the start of the first member that has edges.
func Preview(ctx context.Context, paths []string, opt Options) (Report, error) {
	const mostFiles = 32
	sink := &glance{}
	w, err := Gather(ctx, paths, opt, sink)
	if err != nil {
		return Report{}, err
	}
	for _, s := range w.sources[:min(len(w.sources), mostFiles)] {
		*sink = glance{}
		if err := w.readSource(s); err != nil && !errors.Is(err, errEnough) {
			return w.report, w.spell(err)
		}
	}
	if len(w.sources) <= mostFiles {
		w.warnOfIDsAndRows()
	} else {
		opt.notice(fmt.Sprintf("the preview is of the first %d of %d files", mostFiles, len(w.sources)))
	}
	return w.report, nil
}

// glance is a sink that has enough after a few edges. Vertices count for less,
// since some formats list them all first.
type glance struct{ edges, vertices uint64 }

func (g *glance) Add(batch *record.Batch) error {
	const enoughEdges, enoughVertices = 1000, 1 << 21
	if batch.Declare {
		g.vertices += edgesIn(batch)
	} else {
		g.edges += edgesIn(batch)
	}
	if g.edges >= enoughEdges || g.vertices >= enoughVertices {
		return errEnough
	}
	return nil
}

func (*glance) DeclareRange(string, uint64, uint64) error { return nil }
