package klev

import (
	"context"
	"fmt"

	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/core/internal/memdfs"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/driver"
)

// A spanning forest is a DFS forest when no edge is a cross edge. The engine grows
// tentative trees from a sample, tests every edge against them in a pass, makes
// final what stands, and regrows what falls:
//
//	firstScan → firstRegrow → planting → laterScan → falling → regrowing
//	                  ↓         ↓  ↑___________________________________|
//	                 finishing → done
//
// This file has the order of the phases, and lends each part its arrays.

// phase is saved in a checkpoint, so the numbers of the scans and of done must hold.
type phase uint8

const (
	firstScan phase = iota
	firstRegrow
	planting
	laterScan
	falling
	regrowing
	finishing
	done
)

// engine holds what lasts from one phase to the next.
type engine struct {
	driver *driver.Driver
	graph  Graph
	opt    Options
	crew   crew.Crew
	space  *workspace
	phase  phase

	// finals counts the final vertices, which have the first positions.
	finals uint32
	// numbered says that the workspace's position array is in use. Until the first
	// planting it is not, and a vertex's position is its own number.
	numbered bool
	// inPreorder says that the first pass has listed the whole forest in preorder.
	inPreorder bool

	sample   *sample
	trunk    *trunk
	window   *window
	forecast forecast
}

func newEngine(ctx context.Context, d *driver.Driver, g Graph, opt Options, space *workspace) *engine {
	e := &engine{driver: d, graph: g, opt: opt, crew: crew.New(ctx, opt.Threads), space: space}
	d.State = e.writeState
	e.sample = newSample(opt.Threads, int(space.budget), space.weight, space.dirty)
	e.trunk = e.newTrunk()
	if !space.fits {
		e.window = e.newWindow()
	}
	if space.n == 0 {
		e.phase = done
	}
	return e
}

// step runs the current phase and enters the next.
func (e *engine) step(ctx context.Context) error {
	var err error
	next := e.phase + 1
	switch e.phase {
	case firstScan:
		err = e.scanFirst(ctx)
	case firstRegrow:
		next, err = e.regrowFirst()
	case planting:
		if err = e.plant(); e.finals == e.space.n {
			next = finishing
		}
	case laterScan:
		err = e.driver.Run(ctx, e.window.rule(e.finals))
	case falling:
		err = e.letFall()
	case regrowing:
		next, err = planting, e.regrowBlobs()
	default:
		err = e.finish()
	}
	if err != nil {
		return fmt.Errorf("pass %d: %w", e.driver.Passes, err)
	}
	e.phase = next
	e.checkEntry()
	if next == laterScan || next == done {
		return e.driver.Save()
	}
	return nil
}

func (e *engine) newTrunk() *trunk {
	w := e.space
	t := &trunk{tip: none, parent: w.level}
	if !w.fits {
		t.crew, t.sample, t.driver = e.crew, e.sample, e.driver
		t.sifter.Roles, t.sifter.Anchors, t.degree = w.roles, w.trunkAnchors(), w.degree()
		t.lists, t.idle, t.logDegree = w.listRoom(w.idleRoom()[:w.n], true), w.idleRoom(), w.status
	}
	return t
}

func (e *engine) newWindow() *window {
	w := e.space
	return &window{
		bottom: 2 * w.k, status: w.status, parent: w.parent, level: w.level, end: w.end(), nodes: w.nodes,
		h:      edgeLists{head: w.rep, cells: w.arena(), limit: len(w.arena()) - int(w.n), sample: e.sample},
		sifter: w.laterSifter(), sample: e.sample,
	}
}

func (e *engine) scanFirst(ctx context.Context) error {
	w := e.space
	pass := firstPass{
		driver: e.driver, degrees: e.graph.Degrees, opt: e.opt, crew: e.crew, sample: e.sample, trunk: e.trunk, fits: w.fits,
		room: w.edges(), degree: w.degree(), weight: w.weight, sets: w.sets(), giant: w.roles,
	}
	return pass.run(ctx)
}

func (e *engine) regrowFirst() (next phase, err error) {
	w := e.space
	r := firstRegrower{
		regrower: e.regrower(w.degree()), root: e.opt.Root, trunk: e.trunk,
		sets: w.sets(), anchors: w.trunkAnchors(), roots: w.nodes.Starts, weight: w.weight, dirty: w.dirty,
	}
	if w.sorted && !w.fits && e.trunk.length == 0 {
		// Without a trunk nobody has an anchor, so the degrees can stay a little longer.
		r.regrower, r.degree = e.regrower(w.trunkAnchors()), w.degree()
	}
	e.finals = e.trunk.length
	if !w.fits {
		e.forecast.pick(e.sample)
	}
	complete, err := r.run(e.sample)
	if e.inPreorder = complete && (e.trunk.length == 0 || e.trunk.tip != none); complete {
		e.finals = w.n
		return finishing, err
	}
	return planting, err
}

func (e *engine) regrower(scratch []uint32) regrower {
	w := e.space
	return regrower{
		crew: e.crew, announce: e.driver.Phase, room: w.listRoom(scratch, w.sorted && !e.numbered),
		trees: memdfs.Trees{Order: w.level, Parent: w.parent, Marks: w.marks},
	}
}

func (e *engine) plant() (err error) {
	e.driver.Phase("planting")
	w, n := e.space, int(e.space.n)
	catchUp := e.numbered && e.driver.Passes == 2
	p := planter{
		crew: e.crew, from: e.finals, numbered: e.numbered,
		order: w.level, parent: w.parent, weight: w.weight, position: w.position, end: w.end(),
		size: w.rep[:n], place: w.room[n:][:n], newParent: w.room[2*n:][:n], dirtyDegrees: w.room[3*n:][:n], weights: bigmem.Bytes(w.status),
	}
	e.numbered = true
	if e.finals, err = p.run(); err != nil || e.finals == w.n {
		return err
	}
	if p.numbered {
		e.forecast.follow(p.move, p.from)
	} else {
		e.forecast.follow(w.position, 0)
	}
	clear(w.dirty)
	e.sample.restart(w.arena(), saltOf(e.opt.Seed, e.driver.Passes+1))
	c := cutter{
		crew: e.crew, from: e.finals, k: w.k, pass: e.driver.Passes + 1, catchUp: catchUp,
		window: e.window, depth: w.rep,
	}
	if e.sample.census, err = c.run(); err != nil {
		return err
	}
	e.sample.setThreshold(e.forecast.threshold(w.status, w.weight, e.finals, e.sample.budget))
	return nil
}

func (e *engine) letFall() error {
	e.driver.Phase("finding what falls")
	w := e.space
	f := faller{crew: e.crew, from: e.finals, window: e.window, above: w.end()}
	fell, err := f.run()
	if err != nil {
		return err
	}
	e.checkFalls()
	// The old tree edges of what fell are added to the sample.
	e.sample.shrinkTo(int(w.budget) + int(w.n-fell))
	e.forecast.pick(e.sample)
	r := renumberer{
		crew: e.crew, from: e.finals, finals: w.n - fell, status: w.status, dirty: w.dirty, room: w.edges(), blobs: w.nodes.Starts,
		position: w.position, parent: w.parent, weight: w.weight,
		rep: w.rep[:w.n], anchors: w.level, size: w.end(),
	}
	if e.finals, e.sample.edges, err = r.run(w.arenaStart(), w.arenaStart()+len(e.sample.edges)); err != nil {
		return err
	}
	e.forecast.follow(r.rep, r.from)
	return nil
}

func (e *engine) regrowBlobs() error {
	return e.regrower(e.space.level).growBlobs(len(e.sample.edges), e.finals, e.space.nodes.Starts)
}

func (e *engine) finish() error {
	e.driver.Phase("ordering the forest")
	w := e.space
	f := finisher{
		crew: e.crew, root: e.opt.Root, numbered: e.numbered, inPreorder: e.inPreorder,
		position: w.position, parent: w.parent, order: w.level, depth: w.rep[:w.n], scratch: w.room,
	}
	return f.run()
}
