package job

import (
	"fmt"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/internal/checkpoint"
	"github.com/sdfs-big/sdfs-big/internal/limits"
)

// settleK returns the k of a search that is under way, or else the user's, or else
// that which an earlier attempt recorded, or else a choice of its own.
func (j *Job) settleK(m Method, r Request, p plan, ceiling limits.Ceiling, saved *checkpoint.Search) (k int, err error) {
	if m.UsefulK == 0 {
		return 0, p.require(m.Name, 0, ceiling)
	}
	if saved != nil {
		if k, err = saved.K(r.K); err != nil {
			return 0, err
		}
		if saved.Started() {
			return k, p.require(fmt.Sprintf("resuming the search in %s, with k=%d,", r.Checkpoint, k), k, ceiling)
		}
	}
	switch {
	case r.K > 0:
		return r.K, p.check(r.K, ceiling)
	case k > 0 && p.fits(k, ceiling):
		return k, nil
	}
	return j.chooseK(m, p, ceiling)
}

// chooseK returns the k that should be fastest within the user's ceiling or, without
// one, the default. If that does not fit, it returns the largest that does.
func (j *Job) chooseK(m Method, p plan, ceiling limits.Ceiling) (int, error) {
	largest := p.largest(ceiling)
	if largest == 0 {
		return 0, p.check(core.DefaultK, ceiling)
	}
	if j.Memory > 0 {
		if m.PassesDominate {
			return largest, nil
		}
		return j.fastestK(p, ceiling, limits.Memory().Bytes), nil
	}
	if p.fits(core.DefaultK, ceiling) {
		return core.DefaultK, nil
	}
	j.User.Note(fmt.Sprintf("using k=%d, since k=%d needs %s", largest, core.DefaultK, ceiling.Against(p.least(core.DefaultK))))
	return largest, nil
}

const (
	// bytesPerStoredEdge of a file take about as long to come from a disk as one
	// stored edge takes in the work between passes.
	bytesPerStoredEdge = 20
	// Beyond mostK, passes are too few already for one to be saved.
	mostK = 20
)

// fastestK weighs the two costs of a search. Each stored edge makes the work between
// passes longer, and may save a pass. While the file is in the page cache a pass is
// cheap, and the default is as fast as any k. If each pass has to wait for a disk,
// k rises until the two take about the same time. system is all the memory there is.
func (j *Job) fastestK(p plan, ceiling limits.Ceiling, system limits.Size) int {
	k, file := core.DefaultK, j.Graph.File()
	bytes := uint64(file.Size())
	fromDisk := j.Uncached || p.least(k)+limits.Size(bytes) > system
	if fromDisk && !j.Spread {
		k = max(k, int(min(mostK, bytes/bytesPerStoredEdge/max(1, uint64(file.Vertices())))))
	}
	if k = min(k, p.useful); !p.fits(k, ceiling) {
		return p.largest(ceiling)
	}
	if k > core.DefaultK {
		j.User.Note(fmt.Sprintf("using k=%d to save passes, since the file will not stay in the page cache", k))
	}
	return k
}
