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
		return 0, limits.Require(m.Name, p.peak(0), ceiling)
	}
	if saved != nil {
		if k, err = saved.K(r.K); err != nil {
			return 0, err
		}
		if saved.Started() {
			return k, limits.Require(fmt.Sprintf("resuming the search in %s, with k=%d,", r.Checkpoint, k), p.peak(k), ceiling)
		}
	}
	switch {
	case r.K > 0:
		return r.K, p.check(r.K, ceiling)
	case k > 0 && p.fits(k, ceiling):
		return k, nil
	}
	return j.chooseK(p, ceiling)
}

// chooseK returns the best k that fits the user's ceiling or, without one, the
// default unless it does not fit.
func (j *Job) chooseK(p plan, ceiling limits.Ceiling) (int, error) {
	largest := p.largest(ceiling)
	switch {
	case largest == 0:
		return 0, p.check(core.DefaultK, ceiling)
	case j.Memory > 0:
		return largest, nil
	case p.fits(core.DefaultK, ceiling):
		return core.DefaultK, nil
	}
	j.User.Note(fmt.Sprintf("using k=%d, since k=%d needs %v and %s allows %v",
		largest, core.DefaultK, p.peak(core.DefaultK), ceiling.Source, ceiling.Bytes))
	return largest, nil
}
