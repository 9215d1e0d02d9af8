package checkpoint

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"time"
)

// The names under which a search is saved.
const (
	planName  = "plan"
	stateName = "search"
)

// Plan is what was decided for a search, and not asked for. It is kept out of the
// identity because the same command may decide otherwise on another node.
type Plan struct {
	K int `json:"k"`
	// Room is the bytes for packed rows, which take the place of a k.
	Room uint64 `json:"packed_bytes,omitempty"`
}

// Search is the core.Checkpointer of one search. It asks for a save at an
// interval and when stop is cancelled, and then ends the search, whose own
// context must not be cancelled.
type Search struct {
	*Dir
	stop     context.Context
	interval time.Duration
	saved    time.Time
}

// OpenSearch is Open for a search.
func OpenSearch(stop context.Context, path string, identity Identity, interval time.Duration) (*Search, error) {
	dir, err := Open(path, identity)
	if err != nil {
		return nil, err
	}
	return &Search{Dir: dir, stop: stop, interval: interval, saved: time.Now()}, nil
}

// Started reports whether there is state to resume from.
func (s *Search) Started() bool {
	_, err := os.Stat(s.Path(stateName))
	return err == nil
}

// Plan returns the plan that was recorded, if any. Once the search has Started, it is an
// error to want another k; wantK is 0 for any.
func (s *Search) Plan(wantK int) (recorded Plan, err error) {
	_, err = s.Dir.Load(planName, func(r io.Reader) error { return json.NewDecoder(r).Decode(&recorded) })
	switch {
	case err != nil || !s.Started():
	case recorded == Plan{}:
		err = Damaged(s.Path(stateName), s.Path(planName)+" is missing")
	case wantK != 0 && recorded.Room > 0:
		err = Foreign(s.Path(stateName), fmt.Sprintf("it is in packed rows, not with k=%d", wantK))
	case wantK != 0 && wantK != recorded.K:
		err = Foreign(s.Path(stateName), fmt.Sprintf("its k is %d, not %d", recorded.K, wantK))
	}
	return recorded, err
}

// Start records the plan of a search from its beginning, and drops what another has saved.
func (s *Search) Start(plan Plan) error {
	if err := s.Remove(stateName); err != nil {
		return err
	}
	return s.Dir.Save(planName, func(w io.Writer) error { return json.NewEncoder(w).Encode(plan) })
}

// Load calls read with the last state saved, if there is one.
func (s *Search) Load(read func(io.Reader) error) error {
	if _, err := s.Dir.Load(stateName, read); err != nil {
		return err
	}
	s.saved = time.Now()
	return context.Cause(s.stop)
}

// Due reports whether the search should save now.
func (s *Search) Due() bool { return s.stop.Err() != nil || time.Since(s.saved) >= s.interval }

// Save saves the state, and then returns the cause of a stop, if there was one.
func (s *Search) Save(write func(io.Writer) error) error {
	if err := s.Dir.Save(stateName, write); err != nil {
		return fmt.Errorf("saving the checkpoint: %w", err)
	}
	s.saved = time.Now() // so that a slow disk cannot leave no time for work
	return context.Cause(s.stop)
}

// Finish removes the checkpoint, never leaving the state without its plan.
func (s *Search) Finish() error {
	if err := s.Remove(stateName); err != nil {
		return err
	}
	return s.Dir.Finish()
}

// HoldsSearch reports whether the folder at path has the plan or the state of a
// search with this identity. It takes no lock, and leaves any fault for Open to report.
func HoldsSearch(path string, identity Identity) bool {
	d := &Dir{path: path, identity: identity}
	saved, _ := d.list(stateSuffix)
	return len(saved) > 0 && d.checkOwner() == nil
}
