package klev

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/sdfs-big/sdfs-big/internal/bigmem"
)

const stateVersion = 1

// stateHeader opens a saved search. The arrays of savedArrays follow it, in the
// byte order of the machine that saved them.
type stateHeader struct {
	Version    uint32
	ByteOrder  [2]byte // 0x0102 as that machine stores it
	Holds      bool
	N, K, Root uint32
	Seed       uint64

	Passes, Finals                      uint32
	TrunkLength, TrunkTip, TrunkHighest uint32
	Position, PeakStored                uint64

	Sampled, Links                    uint64
	Salt, Threshold, Used, Live, Free uint32
}

func (s *search) header() stateHeader {
	h := stateHeader{
		Version: stateVersion, Holds: s.slab.holds, N: s.n, K: s.k, Root: s.opt.Root, Seed: s.opt.Seed,
		Passes: uint32(s.passes.Count), Finals: s.finals.count, Position: s.scanner.position, PeakStored: s.arena.peakStored,
		TrunkLength: s.trunk.length, TrunkTip: s.trunk.tip, TrunkHighest: s.trunk.highest,
		Sampled: uint64(len(s.sample.edges)), Links: uint64(s.sample.links), Salt: s.sample.salt,
		Threshold: s.sample.threshold.Load(), Used: s.h.used, Live: s.h.live, Free: s.h.free,
	}
	binary.NativeEndian.PutUint16(h.ByteOrder[:], 0x0102)
	return h
}

func (s *search) inFirstPass() bool { return s.passes.Count == 1 && s.scanner.position > 0 }

// savedArrays lists what is in use at this stage of the search.
func (s *search) savedArrays() [][]byte {
	forest := [][]byte{bigmem.Bytes(s.parent), bigmem.Bytes(s.order), bigmem.Bytes(s.level)}
	sampled := [][]byte{bigmem.Bytes(s.status), bigmem.Bytes(s.rep), bigmem.Bytes(s.sample.degree), bigmem.Bytes(s.sample.edges)}
	switch {
	case s.finals.count == s.n:
		return forest
	case s.slab.holds:
		return [][]byte{bigmem.Bytes(s.sample.edges)}
	case s.inFirstPass() && s.trunk.length > 0:
		return append(append(forest, sampled...), bigmem.Bytes(s.roles))
	case s.inFirstPass():
		return sampled
	}
	lists := s.h.nodes[len(s.h.nodes)-int(s.h.used):]
	return append(append(forest, sampled...), bigmem.Bytes(s.pre), bigmem.Bytes(s.end), bigmem.Bytes(s.roles), bigmem.Bytes(lists))
}

func (s *search) save() error {
	if s.opt.Checkpoint == nil {
		return nil
	}
	// What filters have learnt ahead of position is learnt again to no harm.
	s.filtering.Lock()
	defer s.filtering.Unlock()
	return s.opt.Checkpoint.Save(func(w io.Writer) error {
		if err := binary.Write(w, binary.LittleEndian, s.header()); err != nil {
			return err
		}
		for _, array := range s.savedArrays() {
			if _, err := w.Write(array); err != nil {
				return err
			}
		}
		return nil
	})
}

func (s *search) load() error {
	if s.opt.Checkpoint == nil {
		return nil
	}
	return s.opt.Checkpoint.Load(func(r io.Reader) error {
		var h stateHeader
		if err := binary.Read(r, binary.LittleEndian, &h); err != nil {
			return fmt.Errorf("reading the saved search: %w", err)
		}
		if err := s.restore(h); err != nil {
			return err
		}
		for _, array := range s.savedArrays() {
			if _, err := io.ReadFull(r, array); err != nil {
				return fmt.Errorf("reading the saved search: %w", err)
			}
		}
		return nil
	})
}

func (s *search) restore(h stateHeader) error {
	own := s.header()
	switch {
	case h.Version != own.Version:
		return fmt.Errorf("the saved search has version %d, and this build reads version %d", h.Version, own.Version)
	case h.ByteOrder != own.ByteOrder:
		return errors.New("the search was saved on a machine of another byte order")
	case h.N != own.N || h.K != own.K || h.Root != own.Root || h.Seed != own.Seed || h.Holds != own.Holds:
		return fmt.Errorf("the saved search is another one: %d vertices, k %d, root %d, seed %d", h.N, h.K, h.Root, h.Seed)
	}
	s.passes.Count, s.finals.count, s.scanner.position, s.arena.peakStored = int(h.Passes), h.Finals, h.Position, h.PeakStored
	*s.trunk = trunk{h.TrunkLength, h.TrunkTip, h.TrunkHighest}
	if h.Passes > 1 || h.Position == 0 {
		s.phase = inLaterPass
	}
	if s.finals.count == s.n {
		s.phase = finished
		return nil
	}
	room := s.slab.edges
	if !s.inFirstPass() && !s.slab.holds {
		room = room[s.n:]
	}
	if h.Finals > h.N || h.Links > h.Sampled || h.Sampled > uint64(len(room)) || int(h.Used) > len(s.h.nodes) {
		return errors.New("the saved search is damaged: its sizes do not fit")
	}
	s.sample.edges, s.sample.links, s.sample.salt = room[:h.Sampled], int(h.Links), h.Salt
	s.sample.threshold.Store(h.Threshold)
	s.h.used, s.h.live, s.h.free = h.Used, h.Live, h.Free
	return nil
}
