package klev

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/sdfs-big/sdfs-big/internal/bigmem"
)

// A search is saved during a scan, before a later scan, and when it is done. The
// state is a header and then the arrays of that phase as they lie in memory, so
// saving needs no memory of its own. The arrays that say what is final come first:
// a later release can resume from those alone, as this one does from version 1.

const stateVersion = 3

// identity opens a state of any version.
type identity struct {
	Version    uint32
	ByteOrder  [2]byte // 0x0102 as the machine that saved the arrays stores it
	Fits       bool
	N, K, Root uint32
	Seed       uint64
}

// stateHeader follows the identity.
type stateHeader struct {
	Phase                               phase
	Sorted                              bool
	Budget                              uint64
	Passes, Finals                      uint32
	TrunkLength, TrunkTip, TrunkHighest uint32
	Position, PeakStored                uint64

	Sampled, Links, Checked, Reserved, Threshold uint64
	Salt, Live, Free                             uint32
	Tightened, JoinsComponents                   bool
	Census                                       census
}

func (e *engine) identity() identity {
	id := identity{Version: stateVersion, Fits: e.space.fits, N: e.space.n, K: e.space.k, Root: e.opt.Root, Seed: e.opt.Seed}
	binary.NativeEndian.PutUint16(id.ByteOrder[:], 0x0102)
	return id
}

func (e *engine) header() stateHeader {
	m, t := e.sample, e.trunk
	h := stateHeader{
		Phase: e.phase, Sorted: e.space.sorted, Budget: e.space.budget,
		Passes: uint32(e.driver.Passes), Finals: e.finals,
		TrunkLength: t.length, TrunkTip: t.tip, TrunkHighest: t.highest, Position: e.driver.Position, PeakStored: m.peak,
	}
	if e.phase != done {
		h.Sampled, h.Links, h.Checked, h.Reserved = uint64(len(m.edges)), uint64(m.links), uint64(m.checked), uint64(m.reserved)
		h.Threshold, h.Salt, h.Tightened, h.Census = m.threshold(), m.salt, m.tightened, m.census
	}
	if e.phase == laterScan {
		h.Live, h.Free, h.JoinsComponents = e.window.h.live, e.window.h.free, e.window.joinsComponents
	}
	return h
}

// savedArrays lists what is in use in this phase, in two parts. Version 2 has one more
// array between them.
func (e *engine) savedArrays() (before, after [][]byte) {
	w, finals, words := e.space, e.finals, bigmem.Bytes[uint32]
	sampled := [][]byte{bigmem.Bytes(e.sample.edges), w.weight, bigmem.Bytes(w.dirty)}
	switch {
	case e.phase == done:
		return nil, [][]byte{words(w.position), words(w.parent), words(w.level)}
	case e.phase == laterScan:
		before = [][]byte{words(w.position), words(w.parent), words(w.end()[finals:]), words(w.level[finals:]), words(w.sets()[finals:])}
		return before, append([][]byte{
			words(w.roles), bigmem.Bytes(w.status[finals:]), bigmem.Bytes(w.paths.Starts), bigmem.Bytes(w.nodes.Starts),
			bigmem.Bytes(e.window.h.taken()),
		}, sampled...)
	case w.fits:
		return nil, sampled
	}
	if t := e.trunk; t.length > 0 {
		after = [][]byte{words(t.parent[:t.length]), words(w.trunkAnchors()), words(w.roles)}
	}
	if !w.sorted {
		after = append(after, words(w.degree()))
	}
	return nil, append(append(after, words(w.sets())), sampled...)
}

func (e *engine) writeState(w io.Writer) error {
	if err := binary.Write(w, binary.LittleEndian, e.identity()); err != nil {
		return err
	}
	if err := binary.Write(w, binary.LittleEndian, e.header()); err != nil {
		return err
	}
	for _, array := range slices.Concat(e.savedArrays()) {
		if _, err := w.Write(array); err != nil {
			return err
		}
	}
	return nil
}

func (e *engine) load(r io.Reader) error {
	var saved identity
	if err := readHeader(r, &saved); err != nil {
		return err
	}
	own, version := e.identity(), saved.Version
	switch saved.Version = own.Version; {
	case version < 1 || version > stateVersion:
		return fmt.Errorf("the saved search has version %d, and this build reads versions 1 to %d", version, stateVersion)
	case saved.ByteOrder != own.ByteOrder:
		return errors.New("the search was saved on a machine of another byte order")
	case saved != own:
		return fmt.Errorf("the saved search is another one: %d vertices, k %d, root %d, seed %d", saved.N, saved.K, saved.Root, saved.Seed)
	case version == 1:
		return e.migrate(r)
	}
	return e.readState(r, version)
}

var errDamagedState = errors.New("the saved search is damaged: its sizes do not fit")

func (e *engine) readState(r io.Reader, version uint32) error {
	var h stateHeader
	if err := readHeader(r, &h); err != nil {
		return err
	}
	w, m, t := e.space, e.sample, e.trunk
	if h.Phase != done && (h.Sorted != w.sorted || h.Budget != w.budget) {
		return errors.New("the search was saved for another kind of source: a BlockSource, or one that tells its size, or neither")
	}
	room := w.edges()
	if h.Phase == laterScan && !w.fits {
		room = w.arena()
	} else if h.Phase != firstScan && h.Phase != done {
		return errDamagedState
	}
	if max(h.Finals, h.TrunkLength) > w.n || max(h.Links, h.Checked) > h.Sampled ||
		h.Sampled > uint64(len(room)) || h.Reserved > uint64(len(room))-h.Sampled {
		return errDamagedState
	}
	e.phase, e.finals, e.numbered = h.Phase, h.Finals, h.Phase == laterScan
	e.driver.Passes, e.driver.Position = int(h.Passes), h.Position
	t.length, t.tip, t.highest = h.TrunkLength, h.TrunkTip, h.TrunkHighest
	m.restart(room, h.Salt)
	m.setThreshold(h.Threshold)
	m.edges, m.links, m.checked, m.reserved = m.edges[:h.Sampled], int(h.Links), int(h.Checked), int(h.Reserved)
	m.peak, m.tightened, m.census = h.PeakStored, h.Tightened, h.Census
	before, after := e.savedArrays()
	err := readArrays(r, before...)
	if err == nil && version == 2 {
		err = e.readDroppedArray(r)
	}
	if err := cmp.Or(err, readArrays(r, after...)); err != nil {
		return err
	}
	if h.Phase == laterScan {
		e.window.h.live, e.window.h.free, e.window.joinsComponents = h.Live, h.Free, h.JoinsComponents
		w.paths.Index()
		w.nodes.Index()
	}
	return nil
}

func readHeader[T identity | stateHeader | headerV1](r io.Reader, header *T) error {
	if err := binary.Read(r, binary.LittleEndian, header); err != nil {
		return fmt.Errorf("reading the saved search: %w", err)
	}
	return nil
}

func readArrays(r io.Reader, arrays ...[]byte) error {
	for _, array := range arrays {
		if _, err := io.ReadFull(r, array); err != nil {
			return fmt.Errorf("reading the saved search: %w", err)
		}
	}
	return nil
}
