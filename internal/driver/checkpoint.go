package driver

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"github.com/sdfs-big/sdfs-big/internal/wire"
)

// Within a pass the driver saves when the Checkpointer says that it is due, and when
// the context is cancelled. A pass on tasks is not saved: their results are its checkpoint.
//
// An algorithm that sets State also calls Load before its first pass, and Save between
// passes. One that does not has only its latest pass saved, as its rule emits it. When it
// resumes, the passes before that one are made again.

// Checkpointer is core.Checkpointer.
type Checkpointer interface {
	Load(read func(io.Reader) error) error
	Due() bool
	Save(write func(io.Writer) error) error
}

// Load calls read with what State last wrote, if anything.
func (d *Driver) Load(read func(io.Reader) error) error {
	if d.Checkpoint == nil {
		return nil
	}
	return d.Checkpoint.Load(read)
}

// Save saves the State, if there is a checkpoint.
func (d *Driver) Save() error { return d.save(d.State) }

func (d *Driver) save(state func(io.Writer) error) error {
	if d.Checkpoint == nil {
		return nil
	}
	d.sifting.Lock()
	defer d.sifting.Unlock()
	return d.Checkpoint.Save(state)
}

// ownMagic opens the driver's own state: "onepass" and the version, 1. The number of the
// pass follows, then the position in it, and then what its rule emitted.
const ownMagic = 0x01_73_73_61_70_65_6e_6f

func (d *Driver) runWithOwnState(ctx context.Context, rule Rule) error {
	if rule.Emit == nil {
		return d.run(ctx, rule, nil)
	}
	var savedPass int
	err := d.Load(func(r io.Reader) error {
		in := wire.NewDecoder(r)
		if in.Uint() != ownMagic {
			return cmp.Or(in.Err(), fmt.Errorf("the checkpoint of pass %d is another algorithm's, or from a later release", d.Passes))
		}
		if savedPass = int(in.Uint()); savedPass != d.Passes || d.Position > 0 {
			_, err := io.Copy(io.Discard, r)
			return cmp.Or(in.Err(), err)
		}
		d.Position = in.Uint()
		return merge(rule, in)
	})
	if err != nil {
		return err
	}
	if savedPass > d.Passes {
		return d.run(ctx, rule, nil) // a save would overwrite the later pass
	}
	return d.run(ctx, rule, func(w io.Writer) error {
		out := wire.NewEncoder(w)
		out.Uint(ownMagic)
		out.Uint(uint64(d.Passes))
		out.Uint(d.Position)
		rule.Emit(out)
		return out.Err()
	})
}
