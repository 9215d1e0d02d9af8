package convert

import (
	"bytes"
	"encoding/gob"
	"errors"
	"fmt"

	"github.com/sdfs-big/sdfs-big/convert/internal/read"
	"github.com/sdfs-big/sdfs-big/convert/internal/replay"
	"github.com/sdfs-big/sdfs-big/internal/checkpoint"
	"github.com/sdfs-big/sdfs-big/internal/launch"
)

// shortcut is a place in the input at which a resumed conversion can start to read.
// It is only a saving: without one, all input is read and checked against the
// checkpoint. So it holds the readers' own state, for the same binary and the
// same files alone, and is no part of the checkpoint's fixed format.
type shortcut struct {
	Build, Stamp uint64
	Place        read.Bookmark
	Hashes       replay.Progress
}

func (s *saver) passed(at read.Bookmark) { s.latest.Place, s.latest.Hashes = at, s.filter.Progress() }

// encodeShortcut returns nil if the files cannot be trusted to show a change.
func (s *saver) encodeShortcut() []byte {
	build, err := launch.Build()
	if err != nil || s.input.Bytes() == 0 || !s.input.Newest.Before(s.began) {
		return nil
	}
	s.latest.Build, s.latest.Stamp = build, s.input.Stamp
	var data bytes.Buffer
	if gob.NewEncoder(&data).Encode(&s.latest) != nil {
		return nil
	}
	return data.Bytes()
}

func (s *saver) takeShortcut() {
	var saved shortcut
	if gob.NewDecoder(bytes.NewReader(s.state.Shortcut)).Decode(&saved) != nil || saved.Stamp != s.input.Stamp {
		return
	}
	if build, err := launch.Build(); err == nil && build == saved.Build {
		s.latest, s.jumped = saved, saved.Place.Source > 0 || saved.Place.Cursor.At > 0
		s.filter.Skip(saved.Hashes)
		s.input.Resume(saved.Place)
	}
}

// headway is what grows as a checkpoint does.
type headway struct {
	position replay.Position
	runBytes int64
}

func (s *saver) headway() headway { return headway{s.state.Position, s.state.Runs.Bytes} }

// judge adds checkpoint.ErrStalled to the error of a stop, if more attempts like
// this one would never finish.
func (s *saver) judge(err error) error {
	if stop := s.job.ctx.Err(); stop == nil || !errors.Is(err, stop) || s.resumed == nil || *s.resumed != s.headway() {
		return err
	}
	if s.filter != nil && (!s.filter.CaughtUp() || s.state.Position.AtEnd) && !s.jumped {
		return stalled{err, "all the time went into reading again what the checkpoint holds, as a pipe, a compressed stream or a changed file must be: give the job more time, or the input as plain text or in parts"}
	}
	// One early stop may be chance.
	if s.wasIdle {
		return stalled{err, "give the job more time"}
	}
	s.state.Idle = true
	if saveErr := s.writeState(); saveErr != nil {
		return saveErr
	}
	return err
}

// stalled is both the stop that ended a job and a checkpoint.ErrStalled.
type stalled struct {
	stop   error
	advice string
}

func (e stalled) Error() string   { return fmt.Sprintf("%v: %s", checkpoint.ErrStalled, e.advice) }
func (e stalled) Unwrap() []error { return []error{e.stop, checkpoint.ErrStalled} }
