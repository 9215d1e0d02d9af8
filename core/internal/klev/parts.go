package klev

import (
	"github.com/sdfs-big/sdfs-big/core/internal/sift"
	"github.com/sdfs-big/sdfs-big/core/internal/track"
	"sync"
)

// Each part holds the arrays that it may use, lent by the workspace, and its own state.

// arena shares the room for k·n edges between the sample and H_C.
type arena struct {
	h       *edgeLists
	status  []status
	sample  *sample
	passes  *track.Passes
	pre     []uint32
	src     Source
	scanner *scanner

	peakStored uint64
}

// blobs keeps what has fallen in a later pass.
type blobs struct {
	status []status
	rep    []uint32
	parent []uint32
	pre    []uint32
	end    []uint32
	arena  *arena
	via    []uint32
	order  []uint32
	level  []uint32
	n      uint32
	slab   slab
	sample *sample
}

// window is the ordered step of a later pass.
type window struct {
	status []status
	parent []uint32
	rep    []uint32
	pre    []uint32
	sample *sample
	arena  *arena
	end    []uint32
	blobs  *blobs
	h      *edgeLists
	n      uint32
	roles  sift.TwoBits
	reach  []uint32
	order  []uint32
	finals *finals
	k      uint32
	level  []uint32
	via    []uint32

	touched uint32
	pending []pendingList
	walk    []uint32
}

// finals lists the vertices whose place is settled.
type finals struct {
	order  []uint32
	parent []uint32
	level  []uint32
	status []status

	count uint32
}

// planter turns regrown trees into those of the next pass.
type planter struct {
	pre    []uint32
	finals *finals
	level  []uint32
	rep    []uint32
	slab   slab
	n      uint32
	opt    Options
	order  []uint32
	end    []uint32
	sample *sample
	roles  sift.TwoBits
	passes *track.Passes
	h      *edgeLists
	parent []uint32
	status []status
	k      uint32
	arena  *arena
	reach  []uint32
}

// arranger puts the finished forest in preorder.
type arranger struct {
	passes *track.Passes
	trunk  *trunk
	order  []uint32
	opt    Options
	finals *finals
	end    []uint32
	pre    []uint32
	rep    []uint32
	n      uint32
	parent []uint32
	level  []uint32
}

// regrower searches the stored edges in memory.
type regrower struct {
	n      uint32
	level  []uint32
	slab   slab
	trunk  *trunk
	parent []uint32
	order  []uint32
	finals *finals
	src    Source
	passes *track.Passes
	sample *sample
	status []status
	opt    Options
}

// collector is the ordered step of the first pass.
type collector struct {
	trunk     *trunk
	order     []uint32
	sample    *sample
	scanner   *scanner
	rep       []uint32
	arena     *arena
	parent    []uint32
	n         uint32
	roles     sift.TwoBits
	status    []status
	reach     []uint32
	slab      slab
	opt       Options
	filtering *sync.RWMutex
	finals    *finals

	touched uint32
}

// scanner runs the passes, and knows how far one has come.
type scanner struct {
	passes *track.Passes
	opt    Options
	src    Source

	position uint64
	save     func() error
}

// wire lends each part its arrays.
func (s *search) wire() {
	s.arena = new(arena)
	s.blobs = new(blobs)
	s.window = new(window)
	s.finals = new(finals)
	s.planter = new(planter)
	s.arranger = new(arranger)
	s.regrower = new(regrower)
	s.collector = new(collector)
	s.scanner = new(scanner)
	*s.arena = arena{
		h:       s.h,
		status:  s.status,
		sample:  s.sample,
		passes:  s.passes,
		pre:     s.pre,
		src:     s.src,
		scanner: s.scanner,
	}
	*s.blobs = blobs{
		status: s.status,
		rep:    s.rep,
		parent: s.parent,
		pre:    s.pre,
		end:    s.end,
		arena:  s.arena,
		via:    s.via,
		order:  s.order,
		level:  s.level,
		n:      s.n,
		slab:   s.slab,
		sample: s.sample,
	}
	*s.window = window{
		status: s.status,
		parent: s.parent,
		rep:    s.rep,
		pre:    s.pre,
		sample: s.sample,
		arena:  s.arena,
		end:    s.end,
		blobs:  s.blobs,
		h:      s.h,
		n:      s.n,
		roles:  s.roles,
		reach:  s.reach,
		order:  s.order,
		finals: s.finals,
		k:      s.k,
		level:  s.level,
		via:    s.via,
	}
	*s.finals = finals{
		order:  s.order,
		parent: s.parent,
		level:  s.level,
		status: s.status,
	}
	*s.planter = planter{
		pre:    s.pre,
		finals: s.finals,
		level:  s.level,
		rep:    s.rep,
		slab:   s.slab,
		n:      s.n,
		opt:    s.opt,
		order:  s.order,
		end:    s.end,
		sample: s.sample,
		roles:  s.roles,
		passes: s.passes,
		h:      s.h,
		parent: s.parent,
		status: s.status,
		k:      s.k,
		arena:  s.arena,
		reach:  s.reach,
	}
	*s.arranger = arranger{
		passes: s.passes,
		trunk:  s.trunk,
		order:  s.order,
		opt:    s.opt,
		finals: s.finals,
		end:    s.end,
		pre:    s.pre,
		rep:    s.rep,
		n:      s.n,
		parent: s.parent,
		level:  s.level,
	}
	*s.regrower = regrower{
		n:      s.n,
		level:  s.level,
		slab:   s.slab,
		trunk:  s.trunk,
		parent: s.parent,
		order:  s.order,
		finals: s.finals,
		src:    s.src,
		passes: s.passes,
		sample: s.sample,
		status: s.status,
		opt:    s.opt,
	}
	*s.collector = collector{
		trunk:     s.trunk,
		order:     s.order,
		sample:    s.sample,
		scanner:   s.scanner,
		rep:       s.rep,
		arena:     s.arena,
		parent:    s.parent,
		n:         s.n,
		roles:     s.roles,
		status:    s.status,
		reach:     s.reach,
		slab:      s.slab,
		opt:       s.opt,
		filtering: s.filtering,
		finals:    s.finals,
	}
	*s.scanner = scanner{
		passes: s.passes,
		opt:    s.opt,
		src:    s.src,
		save:   s.save,
	}
}
