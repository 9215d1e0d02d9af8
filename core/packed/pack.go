package packed

import (
	"context"
	"encoding/binary"
)

// Arcs come in the order of their rows, so one pass appends them. An undirected edge comes
// once, in the row of its lower end, and must be mirrored into the row of its higher. So a
// first pass adds up the size of each row, and a second one writes them. The two run the same
// code. The mirrored heads of a row come in ascending order too, and all before its own.

// rowWriter is where the packing stands.
type rowWriter struct {
	Opened uint32 // the rows that have been begun; only the last is not complete
	Base   uint32 // of that row's next token
	At     uint64 // where that token goes
}

// pack makes the passes that are left.
func (s *search) pack(ctx context.Context) error {
	for s.Packed < s.passesNeeded() {
		if s.driver.Position == 0 {
			s.Writer = rowWriter{}
		}
		if s.writable = s.Room; s.isSizing() {
			s.writable = 0
		}
		if err := s.driver.Run(ctx, sharedRule(s.take)); err != nil {
			return err
		}
		s.openRows(uint32(s.N))
		if s.Packed++; s.size() > s.Room {
			return &RoomError{s.size()}
		}
		if s.Packed < s.passesNeeded() && s.driver.OnTasks() { // where no pass is saved
			if err := s.driver.Save(); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *search) passesNeeded() uint32 {
	if s.driver.Source.Arcs {
		return 1
	}
	return 2
}

// size is the bytes of the rows that have been begun.
func (s *search) size() uint64 { return s.Writer.At + uint64(min(s.Writer.Opened, 1)) }

// isSizing reports whether this pass writes nothing. Until its row is begun, a cursor then
// counts the bytes of the mirrored heads. In the next pass it is where they go.
func (s *search) isSizing() bool { return s.Packed+1 < s.passesNeeded() }

func (s *search) take(pieces []piece, c *chunk) {
	w, from := &s.Writer, uint64(0)
	for _, p := range pieces {
		s.openRows(p.U + 1)
		end := uint64(p.V)
		if !s.driver.Source.Arcs {
			s.mirror(p.U, c.tokens, from, end)
		}
		if w.Base != p.U { // the row has heads already, so the first gap changes
			gap, length, size := decode(wordAt(c.tokens, from))
			w.At += s.put(w.At, p.U+gap-w.Base, length)
			from += size
		}
		if w.At < s.writable {
			copy(s.rows[w.At:], c.tokens[from:end])
		}
		w.At, from = w.At+end-from, end
	}
	w.Base = c.base
}

// put writes a token between others, unless it is only to be counted, and returns its size.
func (s *search) put(at uint64, gap, length uint32) uint64 {
	token, size := encode(gap, length)
	if at < s.writable {
		binary.LittleEndian.PutUint64(s.rows[at:at+wordBytes], wordAt(s.rows, at)|token)
	}
	return size
}

// openRows begins the rows of the vertices below end. The byte that ends a row is zero already.
func (s *search) openRows(end uint32) {
	for w := &s.Writer; w.Opened < end; w.Opened++ {
		v, start := w.Opened, s.size()
		w.At, w.Base = start, v
		if !s.driver.Source.Arcs {
			run := &s.mirrored[v]
			s.putMirrored(v, run)
			if w.At, w.Base = s.cursors[v], v+run.base; s.isSizing() {
				w.At += start
			}
			*run = mirroredRun{}
		}
		s.cursors[v] = start
	}
}

// mirroredRun is the latest run of a row that is not begun, which the next row may lengthen.
// Its base is counted from the row's vertex, so that zeros are a row without heads.
type mirroredRun struct{ base, first, end uint32 }

// mirror adds u to the row of each head in some of its tokens.
func (s *search) mirror(u uint32, tokens []byte, at, end uint64) {
	for v := u; at < end; {
		gap, length, size := decode(wordAt(tokens, at))
		v, at = v+gap, at+size
		runs := s.mirrored[v:][:length]
		for i := range runs {
			run := &runs[i]
			if run.end != u {
				s.putMirrored(v+uint32(i), run)
				run.first = u
			}
			run.end = u + 1
		}
		v += length
	}
}

func (s *search) putMirrored(v uint32, run *mirroredRun) {
	for first := run.first; first < run.end; {
		length := min(run.end-first, longestRun)
		s.cursors[v] += s.put(s.cursors[v], first-v-run.base, length)
		first += length
		run.base = first - v
	}
}
