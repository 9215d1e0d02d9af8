package packed

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"io"

	"github.com/sdfs-big/sdfs-big/internal/wire"
)

// A saved state is a header and then the arrays, all in the byte order of the saving machine.
// Nothing is saved between passes unasked: to pack the rows takes no longer than to save them.

// stateVersion has a range of its own, apart from those of the other searches.
const stateVersion = 2<<16 + 1

// The goals of a search.
const forestGoal, componentsGoal = 1, 2

// identity is what a saved state must agree on with the search that loads it.
type identity struct{ Version, Goal, N, M, Room, Root uint64 }

type header struct {
	Identity         identity
	Progress         progress
	Passes, Position uint64
}

// usedRows leaves out the room that nothing has been written to.
func (s *search) usedRows() []byte {
	switch {
	case s.isSizing():
		return nil
	case s.Packed == 1 && !s.driver.Source.Arcs: // mirrored heads are written far ahead
		return s.rows
	}
	return s.rows[:min(s.size(), uint64(len(s.rows)))]
}

func (s *search) save(w io.Writer) error {
	err := binary.Write(w, binary.NativeEndian, header{s.identity, s.progress, uint64(s.driver.Passes), s.driver.Position})
	out := wire.NewEncoder(w)
	wire.Write(out, s.usedRows())
	wire.Write(out, s.cursors)
	wire.Write(out, s.cells)
	wire.Write(out, s.marks)
	return cmp.Or(err, out.Err())
}

func (s *search) load(r io.Reader) error {
	var h header
	if err := binary.Read(r, binary.NativeEndian, &h); err != nil {
		return fmt.Errorf("reading the saved search: %w", err)
	}
	if h.Identity != s.identity {
		return fmt.Errorf("the saved search is another one, or from another release or byte order: it has %+v, not %+v", h.Identity, s.identity)
	}
	s.progress, s.driver.Passes, s.driver.Position = h.Progress, int(h.Passes), h.Position
	in := wire.NewDecoder(r)
	wire.ReadInto(in, s.usedRows())
	wire.ReadInto(in, s.cursors)
	wire.ReadInto(in, s.cells)
	wire.ReadInto(in, s.marks)
	return in.Err()
}
