package fastbcc

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/sdfs-big/sdfs-big/core"
)

// stateMagic ends with the version. No saved search starts with these bytes.
const stateMagic = "spanning\x01"

// stateHeader opens a saved first pass. The forest's edges follow it in the order
// they were found, as pairs of uint32. Everything is little-endian.
type stateHeader struct {
	Magic           [len(stateMagic)]byte
	Finished        bool
	Vertices, Edges uint32
	Position        uint64
}

const (
	edgeBytes    = 8
	edgesAtATime = 1 << 13
)

var errNotForest = errors.New("its edges are no forest on the graph's vertices")

func (s *spanning) write(w io.Writer, finished bool, position uint64) error {
	h := stateHeader{Finished: finished, Vertices: uint32(len(s.sets)), Edges: uint32(len(s.edges)), Position: position}
	copy(h.Magic[:], stateMagic)
	if err := binary.Write(w, binary.LittleEndian, h); err != nil {
		return err
	}
	var buffer []byte
	for edges := range slices.Chunk(s.edges, edgesAtATime) {
		buffer = buffer[:0]
		for _, e := range edges {
			buffer = binary.LittleEndian.AppendUint64(buffer, uint64(e.V)<<32|uint64(e.U))
		}
		if _, err := w.Write(buffer); err != nil {
			return err
		}
	}
	return nil
}

func (s *spanning) read(r io.Reader) (h stateHeader, err error) {
	if err := binary.Read(r, binary.LittleEndian, &h); err != nil {
		return h, err
	}
	if string(h.Magic[:]) != stateMagic {
		return h, errors.New("it is the state of a search, or of a later release")
	}
	if int(h.Vertices) != len(s.sets) {
		return h, fmt.Errorf("it has %d vertices and the graph has %d", h.Vertices, len(s.sets))
	}
	buffer, edges := make([]byte, edgeBytes*edgesAtATime), make([]core.Edge, 0, edgesAtATime)
	for left := int(h.Edges); left > 0; left -= len(edges) {
		data := buffer[:edgeBytes*min(left, edgesAtATime)]
		if _, err := io.ReadFull(r, data); err != nil {
			return h, err
		}
		for edges = edges[:0]; len(data) > 0; data = data[edgeBytes:] {
			e := core.Edge{U: binary.LittleEndian.Uint32(data), V: binary.LittleEndian.Uint32(data[4:])}
			if max(e.U, e.V) >= h.Vertices {
				return h, errNotForest
			}
			edges = append(edges, e)
		}
		s.add(edges)
	}
	if len(s.edges) != int(h.Edges) {
		return h, errNotForest
	}
	return h, nil
}
