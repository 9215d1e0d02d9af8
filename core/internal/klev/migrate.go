package klev

import (
	"fmt"
	"io"
	"slices"

	"github.com/sdfs-big/sdfs-big/internal/bigmem"
)

// A state of version 1 holds trees and a sample that this engine cannot go on with.
// Its final vertices it can keep. Each component of the other vertices must hang
// from its lowest final neighbour, and that is just what a first pass does under a
// trunk. So the final vertices become a trunk that has stopped growing, and the
// pass that was under way is made again as a first pass. That pass has no window, so
// the search may take one more than the bound.

// headerV1 follows the identity. Unless the search was in its first pass and had
// no trunk, three arrays come next: each vertex's parent, the final vertices with
// parents first, and each vertex's depth if all are final.
type headerV1 struct {
	Passes, Finals                      uint32
	TrunkLength, TrunkTip, TrunkHighest uint32
	Position, PeakStored                uint64

	Sampled, Links                    uint64
	Salt, Threshold, Used, Live, Free uint32
}

func (e *engine) migrate(r io.Reader) error {
	var h headerV1
	if err := readHeader(r, &h); err != nil {
		return err
	}
	w := e.space
	if h.Finals > w.n || h.Passes == 0 || w.fits && h.Finals != 0 && h.Finals != w.n {
		return errDamagedState
	}
	e.driver.Passes, e.sample.peak = int(h.Passes), h.PeakStored
	if h.Position > 0 {
		e.driver.Passes--
	}
	parentOf, order, depth := w.position, w.level, w.parent
	if h.Finals > 0 {
		if err := readArrays(r, bigmem.Bytes(parentOf), bigmem.Bytes(order), bigmem.Bytes(depth)); err != nil {
			return err
		}
	}
	if h.Finals == w.n {
		e.phase, e.finals = done, w.n
		return nil
	}
	// The keeper of the state may check it only once it has been read to the end.
	if _, err := io.Copy(io.Discard, r); err != nil {
		return fmt.Errorf("reading the saved search: %w", err)
	}
	if h.Finals > 0 {
		// The arrays make way for the trunk's: its parents replace order, one by one.
		copy(w.degree(), parentOf)
		parentOf = w.degree()
		clear(w.trunkAnchors())
		for p, v := range order[:h.Finals] {
			w.trunkAnchors()[v] = uint32(p) + 1
			e.trunk.add(v, w.trunkAnchors()[parentOf[v]]-1)
		}
		clear(w.degree())
	}
	return nil
}

// readDroppedArray reads the array that only a state of version 2 has. In the first pass
// that lists the trunk, which the anchors do too. In a later pass it has one more than the
// position of each side vertex's lowest neighbour on the spine, which is now its anchor.
func (e *engine) readDroppedArray(r io.Reader) error {
	switch e.phase {
	case firstScan:
		return readArrays(r, bigmem.Bytes(e.trunk.parent[:e.trunk.length]))
	case laterScan:
		s, lowest := e.window.sifter, make([]uint32, 1<<12)
		for positions := range slices.Chunk(s.Position, len(lowest)) {
			if err := readArrays(r, bigmem.Bytes(lowest[:len(positions)])); err != nil {
				return err
			}
			for i, y := range positions {
				if x := lowest[i] - 1; max(x, y) < e.space.n && (y < x || y >= s.End[x]) {
					s.Anchors[y] = x // the spine is the outermost path, so no other anchor is better
				}
			}
		}
	default:
	}
	return nil
}
