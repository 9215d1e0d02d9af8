package directed

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/sdfs-big/sdfs-big/internal/wire"
)

// A saved state is a header and the trend, then the answer if a pass has ended, and then what the next
// pass has found if it has begun. That last part is what a task would send, so to resume
// is to begin the pass and merge it. Arrays are in the byte order of the saving machine.

// The versions have a range of their own, apart from those of the undirected search. The first
// had no trend and ranked arcs in another way, so a pass that it had begun is begun again.
const (
	firstVersion = 1<<16 + 1
	stateVersion = 1<<16 + 2
)

// identity is what a saved state must agree on with the search that loads it.
type identity struct {
	Version          uint32
	ByteOrder        [2]byte // 0x0102 as the machine stores it
	Problem, N, Root uint32
	M, Room, Seed    uint64
}

func (r *rounds) identity() identity {
	id := identity{
		Version: stateVersion, Problem: r.problem.id, N: r.src.Vertices(), Root: r.opt.Root,
		M: r.src.Edges(), Room: r.sample.room, Seed: r.opt.Seed,
	}
	binary.NativeEndian.PutUint16(id.ByteOrder[:], 0x0102)
	return id
}

type header struct {
	Identity identity
	Progress progress
}

func (r *rounds) write(w io.Writer) error {
	r.Position = r.driver.Position
	for _, part := range []any{header{r.identity(), r.progress}, r.trend} {
		if err := binary.Write(w, binary.LittleEndian, part); err != nil {
			return err
		}
	}
	e := wire.NewEncoder(w)
	if r.Passes > 0 {
		r.answer.save(e)
	}
	if r.Position > 0 {
		r.pass.emit(e)
	}
	return e.Err()
}

func (r *rounds) load(saved io.Reader) error {
	if err := r.read(saved); err != nil {
		return fmt.Errorf("reading the saved search: %w", err)
	}
	return nil
}

func (r *rounds) read(saved io.Reader) error {
	var h header
	if err := binary.Read(saved, binary.LittleEndian, &h); err != nil {
		return err
	}
	id, own, version := h.Identity, r.identity(), h.Identity.Version
	switch id.Version = stateVersion; {
	case version != firstVersion && version != stateVersion:
		return fmt.Errorf("it has version %d, and this build reads versions %d and %d", version, firstVersion, stateVersion)
	case id.ByteOrder != own.ByteOrder:
		return errors.New("it was saved on a machine of another byte order")
	case id.Problem != own.Problem:
		return errors.New("it is of another kind: a forest and components are saved apart")
	case id != own:
		return fmt.Errorf("it is another one: %d vertices, room for %d of %d arcs, root %d, seed %d", id.N, id.Room, id.M, id.Root, id.Seed)
	}
	r.progress, r.driver.Passes = h.Progress, int(h.Progress.Passes)
	if version == firstVersion {
		r.LastGain = r.Passes
	} else if err := binary.Read(saved, binary.LittleEndian, &r.trend); err != nil {
		return err
	}
	d := wire.NewDecoder(saved)
	if r.Passes > 0 {
		r.answer.load(d, version)
		r.Open = r.answer.openVertices()
	}
	if d.Err() != nil || r.Position == 0 {
		return d.Err()
	}
	if version == firstVersion {
		_, err := io.Copy(io.Discard, saved)
		return err
	}
	if err := r.beginPass(); err != nil {
		return err
	}
	r.driver.Passes, r.driver.Position = int(r.Passes)+1, r.Position
	return r.pass.merge(d)
}
