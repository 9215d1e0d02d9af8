package job

import (
	"fmt"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/packed"
	"github.com/sdfs-big/sdfs-big/internal/checkpoint"
	"github.com/sdfs-big/sdfs-big/internal/limits"
)

// Choice is a k, or the room for packed rows, or neither for a method that has no k.
type Choice = checkpoint.Plan

func (m Method) as(c Choice) Method {
	if c.Room > 0 {
		return m.Packed(c.Room)
	}
	return m
}

// least returns the lowest ceiling that a choice fits.
func (j *Job) least(m Method, r Request, c Choice) limits.Size { return j.plan(m.as(c), r).least(c.K) }

// settle returns the choice of a search that is under way, or else that which an earlier
// attempt recorded, or else a new one.
func (j *Job) settle(m Method, r Request, saved *checkpoint.Search) (c Choice, err error) {
	ceiling := Ceiling(j.Memory)
	if saved == nil {
		return j.Choose(m, r, ceiling)
	}
	if m.UsefulK > 0 {
		if c, err = saved.Plan(r.K); err != nil {
			return c, err
		}
	}
	if saved.Started() {
		what := "resuming from " + r.Checkpoint
		if c.K > 0 {
			what = fmt.Sprintf("resuming the search in %s, with k=%d,", r.Checkpoint, c.K)
		}
		if err = j.plan(m.as(c), r).require(what, c.K, ceiling); err == nil {
			j.User.Note("resuming from the checkpoint in " + r.Checkpoint)
		}
		return c, err
	}
	allowed := r.K == 0 && (c.K > 0 && !r.Packed || c.Room > 0 && !r.Sampled)
	if !allowed || j.least(m, r, c) > ceiling.Bytes {
		if c, err = j.Choose(m, r, ceiling); err != nil {
			return c, err
		}
	}
	return c, saved.Start(c)
}

// Choose returns what the user asked for, or else what should be fastest. It refuses a job
// that cannot fit.
func (j *Job) Choose(m Method, r Request, ceiling limits.Ceiling) (c Choice, err error) {
	switch {
	case m.UsefulK == 0:
		return c, j.plan(m, r).require(m.Name, 0, ceiling)
	case r.K > 0:
		return Choice{K: r.K}, j.plan(m, r).check(r.K, ceiling)
	case r.Packed:
		if c, err = j.Estimate(); err != nil {
			return c, err
		}
		return c, j.plan(m.as(c), r).require(m.as(c).Name, 0, ceiling)
	case m.Packed != nil && !r.Sampled && j.mayPack(m, r):
		if c, err = j.Estimate(); err != nil {
			return c, err
		}
	}
	return j.fastest(m, r, c.Room, ceiling)
}

// Estimate returns the choice of packed rows.
func (j *Job) Estimate() (Choice, error) {
	room, err := packed.Estimate(j.Graph)
	return Choice{Room: max(room, 1)}, err
}

// chooseAgain follows a pass which found that the packed rows need more room than estimated.
func (j *Job) chooseAgain(m Method, r Request, room uint64, saved *checkpoint.Search) (c Choice, err error) {
	c, ceiling := Choice{Room: room}, Ceiling(j.Memory)
	if !r.Packed || j.least(m, r, c) > ceiling.Bytes {
		if c, err = j.fastest(m, r, room, ceiling); err != nil {
			return c, err
		}
	}
	how := "more room"
	if c.K > 0 {
		how = fmt.Sprintf("k=%d", c.K)
	}
	j.User.Note(fmt.Sprintf("the packed rows take %v, which is more than estimated: starting again with %s", limits.Size(room), how))
	if saved != nil {
		err = saved.Start(c)
	}
	return c, err
}

// fastest chooses among each k and packed rows of the given room, unless that is 0.
func (j *Job) fastest(m Method, r Request, room uint64, ceiling limits.Ceiling) (Choice, error) {
	p, system, inRows := j.plan(m, r), limits.Unlimited, Choice{Room: room}
	if !j.Elsewhere {
		system = limits.Memory().Bytes
	}
	best := Choice{K: j.sampledK(m, p, ceiling, system)}
	for _, other := range []Choice{{K: m.UsefulK}, inRows} {
		if other == (Choice{}) || m.Packed == nil || j.least(m, r, other) > ceiling.Bytes {
			continue
		}
		// To take more than the default is a choice, so it must not get the job killed.
		inBudget := m.as(other).Memory(other.K) <= m.Memory(core.DefaultK) || j.hasBudget() && j.least(m, r, other) <= system
		if best == (Choice{}) || inBudget && j.cost(other, room) < j.cost(best, room) {
			best = other
		}
	}
	switch {
	case best == Choice{}:
		err := p.check(core.DefaultK, ceiling)
		if need := j.least(m, r, inRows); room > 0 && need < min(p.least(1), p.least(p.useful)) {
			err = fmt.Errorf("%w; packed rows need only %s", err, need.Flag())
		}
		return best, err
	case best.K > 0 && !j.hasBudget() && !p.fits(core.DefaultK, ceiling):
		j.User.Note(fmt.Sprintf("using k=%d, since k=%d needs %s", best.K, core.DefaultK, ceiling.Against(p.least(core.DefaultK))))
	case best.K > core.DefaultK && best.K < m.UsefulK && !m.PassesDominate && !j.Elsewhere:
		j.User.Note(fmt.Sprintf("using k=%d to save passes", best.K))
	}
	return best, nil
}

// hasBudget reports whether the job may take more than the default k would.
func (j *Job) hasBudget() bool {
	return j.Memory > 0 || j.UseAll && limits.Memory().Bytes < limits.Unlimited
}

// warnOfStall names the memory in which one pass is enough.
func (j *Job) warnOfStall(m Method, r Request) {
	need := j.Predict(m, r, Choice{K: m.UsefulK})
	if inRows, err := j.Estimate(); err == nil { // else the pass will tell of the damage
		need = min(need, j.Predict(m, r, inRows))
	}
	advice := "--memory " + need.Flag()
	if r.K > 0 || r.Sampled {
		advice += ", and neither -k nor --algo,"
	}
	j.User.Warn(fmt.Sprintf("the search gains little in each pass, and may take very many; with %s a new search would take one", advice))
}
