package job

import (
	"context"
	"fmt"
	"io"
	"strconv"

	"github.com/sdfs-big/sdfs-big/internal/checkpoint"
)

// HoldsSearch reports whether the request's checkpoint folder holds a search for
// an undirected forest that is under way, which only Search can finish.
func (j *Job) HoldsSearch(r Request) bool {
	return r.Checkpoint != "" && checkpoint.HoldsSearch(r.Checkpoint, j.identity(SearchState, r))
}

func (j *Job) identity(state string, r Request) checkpoint.Identity {
	identity := checkpoint.Identity{
		"command": state,
		"graph":   fmt.Sprintf("%016x", j.Graph.File().Fingerprint()),
		"root":    "the default",
		"seed":    strconv.FormatUint(r.Seed, 10),
	}
	if r.Root != nil {
		identity["root"] = strconv.QuoteToASCII(*r.Root)
	}
	return identity
}

func (j *Job) openCheckpoint(stop context.Context, m Method, r Request) (*checkpoint.Search, error) {
	if r.Checkpoint == "" {
		return nil, nil
	}
	saved, err := checkpoint.OpenSearch(stop, r.Checkpoint, j.identity(m.State, r), r.Interval)
	if err != nil {
		return nil, err
	}
	if !saved.Locked() {
		j.User.Warn(fmt.Sprintf("the file system of %s has no locks: see that no other job uses that folder", r.Checkpoint))
	}
	j.User.Saving(true)
	j.User.Resumable()
	return saved, nil
}

// watchedCheckpoint names loading and saving in the progress.
type watchedCheckpoint struct {
	*checkpoint.Search
	user User
}

func (c watchedCheckpoint) Load(read func(io.Reader) error) error {
	return c.Search.Load(func(r io.Reader) error {
		c.user.Phase("loading the checkpoint")
		return read(r)
	})
}

func (c watchedCheckpoint) Save(write func(io.Writer) error) error {
	c.user.Phase("saving the checkpoint")
	return c.Search.Save(write)
}

// Finish removes the checkpoint, which the outputs have made needless.
func (d *Done) Finish() error {
	if d.saved == nil {
		return nil
	}
	return d.saved.Finish()
}

// Close releases the checkpoint folder, and keeps what is saved there.
func (d *Done) Close() {
	if d.saved != nil {
		d.saved.Close()
	}
}
