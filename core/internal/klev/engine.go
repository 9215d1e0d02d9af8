// Package klev is the engine behind core.Search.
package klev

import (
	"context"
	"fmt"
	"sync"

	"github.com/sdfs-big/sdfs-big/core/internal/track"

	"github.com/sdfs-big/sdfs-big/core/internal/sift"
)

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
	passes *track.Passes

	status []status
	parent []uint32 // in the forest or in T_C; of a fallen vertex, the far end of the edge it holds
	order  []uint32 // the final vertices, parents first, then every T_C in preorder
	level  []uint32 // of a window vertex, counted so that deep trees start at level k
	rep    []uint32 // of an unmoved deep vertex, its deep tree's root; of a fallen one, the way to its blob's leader
	pre    []uint32 // of a vertex that has not fallen, its position in order
	end    []uint32 // the position after the vertex's subtree of T_C

	via   []uint32 // pre: the near end of the edge that a fallen vertex holds
	reach []uint32 // level: of a deep vertex, see filter; in pass 1, see trunk

	trunk  *trunk
	roles  sift.TwoBits // frozen during a later pass; pass 1 changes it under filtering
	slab   slab
	sample *sample
	h      *edgeLists // H_C; its list heads are rep

	arena     *arena
	blobs     *blobs
	window    *window
	finals    *finals
	planter   *planter
	arranger  *arranger
	regrower  *regrower
	collector *collector
	scanner   *scanner

	phase     phase
	filtering *sync.RWMutex // holds the filters still, for a checkpoint or a change to what they read
}

func (s *search) run(ctx context.Context) error {
	if err := s.load(); err != nil {
		return err
	}
	for s.phase != finished {
		if s.scanner.position == 0 {
			if err := s.passes.Begin(); err != nil {
				return err
			}
		}
		pass := s.laterPass
		if s.phase == inFirstPass {
			pass = s.firstPass
		}
		if err := pass(ctx); err != nil {
			return fmt.Errorf("pass %d: %w", s.passes.Count, err)
		}
		s.scanner.position, s.phase = 0, inLaterPass
		if s.finals.count < s.n {
			s.planter.plantComponents()
		}
		if s.finals.count == s.n {
			s.arranger.finishForest()
			s.phase = finished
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
	err := s.scanner.scan(ctx, Pass{Skip: s.roles.AllZero, Filter: s.filter}, s.window.insertAll)
	if err != nil {
		return err
	}
	if err := s.window.insertSpineEdges(); err != nil {
		return err
	}
	s.arena.notePeak()
	s.window.keepStanding()
	return s.regrower.regrow(ctx, s.blobs.blobEdges(), s.blobs.rootsOfBlobs())
}

// scan runs the rest of the current pass, with progress and checkpoints.
func (s *scanner) scan(ctx context.Context, pass Pass, visit func([]Edge) error) error {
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
	return s.src.Scan(ctx, pass)
}

// notePeak must run before stored edges are let go.
func (s *arena) notePeak() {
	s.peakStored = max(s.peakStored, uint64(s.sample.size())+uint64(s.h.used))
}

type phase int

const (
	inFirstPass phase = iota
	inLaterPass
	finished
)

func (s *search) filter(batch []Edge) []Edge {
	s.filtering.RLock()
	defer s.filtering.RUnlock()
	return sift.Spine{Roles: s.roles, Reach: s.reach}.Sift(batch)
}

// Search returns a DFS forest of src.
func Search(ctx context.Context, src Source, opt Options, passes *track.Passes) (Result, error) {
	n := src.Vertices
	s := &search{
		src: src, opt: opt, n: n, k: effectiveK(n, opt.K), passes: passes,
		trunk: &trunk{tip: none}, sample: new(sample), h: new(edgeLists), filtering: new(sync.RWMutex),
	}
	if err := s.allocate(src.Edges); err != nil {
		return Result{}, err
	}
	defer s.release()
	s.wire()
	if n == 0 {
		s.phase = finished
	}
	err := s.run(ctx)
	return Result{s.parent, s.level, s.order, s.arena.peakStored}, err
}
