package core

import (
	"context"
	"fmt"
	"math"
	"sync"

	"github.com/sdfs-big/sdfs-big/core/internal/track"
)

// Search returns a DFS forest of src, found by kLev.
//
// It makes at most 1 + ceil(levels/k) passes, where levels counts the levels of
// the forest it returns, and usually one to three. It stores at most k·n edges
// besides O(n) tree edges; Memory gives its peak in bytes. The same source,
// with the same K, Root and Seed, gives the same forest.
func Search(ctx context.Context, src Source, opt Options) (*Forest, Stats, error) {
	s, err := newSearch(src, opt)
	if err != nil {
		return nil, Stats{}, err
	}
	defer s.release()
	err = s.run(ctx)
	stats := Stats{Passes: s.passes.Count, PeakStoredEdges: s.peakStored}
	if err != nil {
		return nil, stats, err
	}
	return &Forest{Parent: s.parent, Depth: s.level, Order: s.order}, stats, nil
}

// status holds the flags of one vertex.
type status uint8

const (
	final    status = 1 << iota // its place in the forest is settled
	inWindow                    // in the top levels of its component, where levels are exact
	moved                       // in the window, but lower than when the pass began
	fallen                      // in a blob
	onSpine                     // on its component's first path when the pass began
	dirty                       // an edge of it is missing from the sample
	blobRoot                    // the vertex a blob is regrown from
	marked                      // scratch, cleared by whoever sets it
)

// search is the whole state of kLev. A vertex plays one role at a time, so the
// roles share arrays: each slice in the second group is another name for one in
// the first.
type search struct {
	src    Source
	opt    Options
	n, k   uint32
	passes track.Passes

	status []status
	parent []uint32 // in the forest or in T_C; of a fallen vertex, the far end of the edge it holds
	order  []uint32 // the final vertices, parents first, then every T_C in preorder
	level  []uint32 // of a window vertex, counted so that deep trees start at level k
	rep    []uint32 // of an unmoved deep vertex, its deep tree's root; of a fallen one, the way to its blob's leader
	pre    []uint32 // of a vertex that has not fallen, its position in order
	end    []uint32 // the position after the vertex's subtree of T_C

	via   []uint32 // pre: the near end of the edge that a fallen vertex holds
	reach []uint32 // level: of a deep vertex, see filter; in pass 1, see trunk

	finals uint32 // how many of order are final
	trunk  trunk
	roles  twoBits // frozen during a later pass; pass 1 changes it under filtering
	slab   slab
	sample sample
	h      edgeLists // H_C; its list heads are rep

	pending    []pendingList // Maintain-DFS's pool
	walk       []uint32      // at most k list cursors or vertices
	position   uint64        // edges of this pass that are dealt with
	peakStored uint64
	touched    uint32       // keeps the compiler from dropping the reads ahead
	filtering  sync.RWMutex // holds the filters still, for a checkpoint or a change to what they read
}

func newSearch(src Source, opt Options) (*search, error) {
	n := src.Vertices()
	switch {
	case n > MaxVertices:
		return nil, fmt.Errorf("%d vertices are more than the limit of %d", n, uint32(MaxVertices))
	case opt.K < 0:
		return nil, fmt.Errorf("k is %d, and must be at least 1", opt.K)
	case opt.Root >= max(n, 1):
		return nil, fmt.Errorf("the root %d is not one of the %d vertices", opt.Root, n)
	}
	s := &search{src: src, opt: opt, n: n, k: effectiveK(n, opt.K), trunk: trunk{tip: none}}
	s.passes = track.Passes{Limit: opt.MaxPasses, Exceeded: ErrMaxPasses}
	if opt.Progress != nil {
		s.passes.Report = func(pass int, scanned, total uint64) {
			opt.Progress(Progress{Pass: pass, Scanned: scanned, Total: total})
		}
	}
	m := uint64(math.MaxUint64)
	if sized, ok := src.(interface{ Edges() uint64 }); ok {
		m = sized.Edges()
		s.passes.Total = m
	}
	if _, ok := src.(BlockSource); !ok {
		s.src = &steadySource{Source: src}
	}
	return s, s.allocate(m)
}

func (s *search) run(ctx context.Context) error {
	if err := s.load(); err != nil {
		return err
	}
	for s.finals < s.n {
		if s.position == 0 {
			if err := s.passes.Begin(); err != nil {
				return err
			}
		}
		pass := s.laterPass
		if s.passes.Count == 1 {
			pass = s.firstPass
		}
		if err := pass(ctx); err != nil {
			return fmt.Errorf("pass %d: %w", s.passes.Count, err)
		}
		s.position = 0
		if s.finals < s.n {
			s.plantComponents()
		}
		if s.finals == s.n {
			s.finishForest()
		}
		if err := s.save(); err != nil {
			return err
		}
	}
	return nil
}

// laterPass tests every edge against the tentative trees. What stands is final,
// and what falls is regrown.
func (s *search) laterPass(ctx context.Context) error {
	err := s.scan(ctx, Pass{Skip: s.roles.allZero, Filter: s.filter}, s.insertAll)
	if err != nil {
		return err
	}
	if err := s.insertSpineEdges(); err != nil {
		return err
	}
	s.notePeak()
	s.keepStanding()
	return s.regrow(ctx, s.blobEdges(), s.rootsOfBlobs())
}

// scan runs the rest of the current pass, with progress and checkpoints.
func (s *search) scan(ctx context.Context, pass Pass, visit func([]Edge) error) error {
	pass.Start = s.position
	pass.Visit = func(batch []Edge, position uint64) error {
		if err := visit(batch); err != nil {
			return err
		}
		s.position = position
		s.passes.Advance(position)
		// A state saved at position 0 would be taken for one between passes.
		if position > 0 && s.opt.Checkpoint != nil && s.opt.Checkpoint.Due() {
			return s.save()
		}
		return nil
	}
	return pass.Run(ctx, s.src)
}

// notePeak must run before stored edges are let go.
func (s *search) notePeak() {
	s.peakStored = max(s.peakStored, uint64(s.sample.size())+uint64(s.h.used))
}
