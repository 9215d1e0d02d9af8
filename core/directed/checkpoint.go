package directed

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/sdfs-big/sdfs-big/internal/spread"
)

// A saved state is a header, then the answer if a pass has ended, and then what the next
// pass has found if it has begun. That last part is what a task would send, so to resume
// is to begin the pass and merge it. Arrays are in the byte order of the saving machine.

// stateVersion has a range of its own, apart from those of the undirected search.
const stateVersion = 1<<16 + 1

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

func (r *rounds) save() error {
	if r.opt.Checkpoint == nil {
		return nil
	}
	if r.pass != nil {
		// What the workers have found ahead of the position is found again, to no harm.
		r.pass.sifting.Lock()
		defer r.pass.sifting.Unlock()
	}
	return r.opt.Checkpoint.Save(func(w io.Writer) error {
		if err := binary.Write(w, binary.LittleEndian, header{r.identity(), r.progress}); err != nil {
			return err
		}
		e := spread.NewEncoder(w)
		if r.Passes > 0 {
			r.answer.save(e)
		}
		if r.Position > 0 {
			r.pass.write(e)
		}
		return e.Err()
	})
}

func (r *rounds) load() error {
	if r.opt.Checkpoint == nil {
		return nil
	}
	return r.opt.Checkpoint.Load(func(saved io.Reader) error {
		if err := r.restore(saved); err != nil {
			return fmt.Errorf("reading the saved search: %w", err)
		}
		return nil
	})
}

func (r *rounds) restore(saved io.Reader) error {
	var h header
	if err := binary.Read(saved, binary.LittleEndian, &h); err != nil {
		return err
	}
	switch id, own := h.Identity, r.identity(); {
	case id.Version != own.Version:
		return fmt.Errorf("it has version %d, and this build reads version %d", id.Version, own.Version)
	case id.ByteOrder != own.ByteOrder:
		return errors.New("it was saved on a machine of another byte order")
	case id.Problem != own.Problem:
		return errors.New("it is of another kind: a forest and components are saved apart")
	case id != own:
		return fmt.Errorf("it is another one: %d vertices, room for %d of %d arcs, root %d, seed %d", id.N, id.Room, id.M, id.Root, id.Seed)
	}
	r.progress = h.Progress
	d := spread.NewDecoder(saved)
	if r.Passes > 0 {
		r.answer.load(d)
	}
	if d.Err() != nil || r.Position == 0 {
		return d.Err()
	}
	if _, byTasks := r.src.(spread.Source); byTasks {
		// Tasks make only whole passes.
		r.Position = 0
		_, err := io.Copy(io.Discard, saved)
		return err
	}
	if err := r.beginPass(); err != nil {
		return err
	}
	return r.pass.merge(d)
}
