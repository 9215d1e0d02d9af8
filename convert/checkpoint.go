package convert

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/sdfs-big/sdfs-big/convert/internal/builder"
	"github.com/sdfs-big/sdfs-big/convert/internal/extsort"
	"github.com/sdfs-big/sdfs-big/convert/internal/read"
	"github.com/sdfs-big/sdfs-big/convert/internal/replay"
	"github.com/sdfs-big/sdfs-big/internal/checkpoint"
	"github.com/sdfs-big/sdfs-big/internal/fault"
)

// A checkpoint is two files. The sorter appends its runs to one. The other is
// replaced at each save: a state as one line of JSON, and then the ids.
const (
	checkpointName = "convert"
	stateVersion   = 1
)

type state struct {
	Version  int             `json:"version"`
	Position replay.Position `json:"position"`
	Tally    builder.Tally   `json:"tally"`
	Vertices uint64          `json:"vertices"`
	Runs     extsort.State   `json:"runs"`
	// Once all input is read, it is not read again while its files keep these
	// sizes and times, and Report has what the readers reported.
	Stamps map[string]string `json:"stamps,omitempty"`
	Report Report            `json:"report"`
	// Until then, Shortcut may spare reading what came before a place in it.
	Shortcut []byte `json:"shortcut,omitempty"`
	// Idle says that the last attempt was stopped with nothing gained.
	Idle bool `json:"idle,omitempty"`
}

// saver keeps a job's checkpoint.
type saver struct {
	job     *job
	dir     *checkpoint.Dir
	runFile string
	state   state
	filter  *replay.Filter // nil once all input is read
	began   time.Time
	due     time.Time

	input  *read.Whole
	latest shortcut
	// resumed is how far the checkpoint had come when it was found, if one was.
	resumed *headway
	// wasIdle is its Idle, and jumped says that its shortcut was taken.
	wasIdle, jumped bool
}

func (j *job) openCheckpoint(input *read.Whole) error {
	dir, err := checkpoint.Open(j.opt.Checkpoint, j.identity())
	if err != nil {
		return err
	}
	if !dir.Locked() {
		j.notice("the file system of %s has no locks: see that no other job uses that folder", j.opt.Checkpoint)
	}
	s := &saver{job: j, dir: dir, input: input, state: state{Version: stateVersion}, began: time.Now()}
	j.saver = s
	found, err := dir.Load(checkpointName, s.load)
	if err != nil {
		return err
	}
	if err := j.sorter.Resume(j.ctx, s.state.Runs); errors.Is(err, extsort.ErrDamaged) {
		return checkpoint.Damaged(s.runFile, err.Error())
	} else if err != nil {
		return err
	}
	if found {
		j.report = s.state.Report
		j.report.ResumedEdges = s.state.Tally.Edges
		j.notice("resuming from the checkpoint in %s, which holds %d edges", j.opt.Checkpoint, s.state.Tally.Edges)
	}
	s.filter = replay.From(s.state.Position)
	if found {
		s.resumed, s.wasIdle = new(s.headway()), s.state.Idle
		s.takeShortcut()
	}
	s.schedule(0)
	return nil
}

// identity catches most foreign checkpoints at once. The others fail the hash of
// the input, which lets the same content come from another path.
func (j *job) identity() checkpoint.Identity {
	var size int64
	for _, input := range j.inputs {
		if info, err := os.Stat(input); err == nil && info.Mode().IsRegular() {
			size += info.Size()
		}
	}
	// Only what is set is named, so that a later release can add settings.
	var settings []string
	for field, value := range reflect.ValueOf(j.opt.Reading).Fields() {
		if !value.IsZero() {
			settings = append(settings, fmt.Sprintf("%s=%v", field.Name, value))
		}
	}
	if j.opt.Directed {
		settings = append(settings, "Directed=true")
	}
	slices.Sort(settings)
	return checkpoint.Identity{
		"command":        "convert",
		"input size":     strconv.FormatInt(size, 10),
		"--multigraph":   strconv.FormatBool(j.opt.Multigraph),
		"way of reading": fmt.Sprintf("%q", settings),
	}
}

func (s *saver) load(r io.Reader) error {
	in := bufio.NewReader(r)
	line, err := in.ReadBytes('\n')
	if err == nil {
		err = json.Unmarshal(line, &s.state)
	}
	if err != nil {
		return err
	}
	if s.state.Version != stateVersion {
		return fmt.Errorf("its state has version %d; use a newer release", s.state.Version)
	}
	return s.job.builder.Restore(s.state.Tally, s.state.Vertices, in)
}

func (s *saver) createRunFile() (*fault.File, error) {
	file, err := s.dir.Data(checkpointName)
	if err == nil {
		s.runFile = file.Name()
	}
	return file, err
}

// foreign words an error of the filter.
func (s *saver) foreign(err error) error {
	if err == nil {
		return nil
	}
	return checkpoint.Foreign(s.dir.Path(checkpointName), err.Error())
}

// hasAllInput reports whether the input need not be read.
func (s *saver) hasAllInput() bool {
	// A stamp of release 1 lacks the last number.
	same := func(saved, now string) bool { return strings.HasPrefix(now+" ", saved+" ") }
	if len(s.state.Stamps) == 0 || !maps.EqualFunc(s.state.Stamps, s.stamps(), same) {
		return false
	}
	s.filter = nil
	return true
}

// stamps describes the files of the input. It is nil if they cannot be trusted
// to show a change: for a pipe, or a file written since the job began.
func (s *saver) stamps() map[string]string {
	stamps := map[string]string{}
	add := func(path string) bool {
		info, err := os.Stat(path)
		if path == "-" || err != nil || !info.Mode().IsRegular() {
			return false
		}
		stamps[path] = fmt.Sprint(info.Size(), info.ModTime().UnixNano(), read.ChangeTime(path))
		return info.ModTime().Before(s.began)
	}
	for _, input := range s.job.inputs {
		parts := []string{input}
		if info, err := os.Stat(input); err == nil && info.IsDir() {
			parts, _ = read.ListFiles(input) // fewer parts are a change too
		}
		for _, part := range parts {
			if !add(part) {
				return nil
			}
		}
	}
	// These add the files beside the inputs. Members of archives have no stamp.
	for _, input := range s.job.report.Inputs {
		if _, err := os.Stat(input.Path); err == nil && !add(input.Path) {
			return nil
		}
	}
	return stamps
}

func (s *saver) endOfInput() error {
	if !s.filter.CaughtUp() {
		return s.foreign(replay.ErrDiffers)
	}
	s.state.Position, s.filter = s.filter.Position(), nil
	s.state.Shortcut = nil
	s.state.Position.AtEnd, s.state.Stamps, s.state.Report = true, s.stamps(), s.job.report
	return s.save()
}

func (s *saver) isDue() bool { return !time.Now().Before(s.due) }

func (s *saver) save() error {
	if s.filter != nil {
		// While input is being checked against the checkpoint, nothing is new.
		if !s.filter.CaughtUp() || s.state.Position.AtEnd {
			return nil
		}
		s.state.Position, s.state.Shortcut = s.filter.Position(), s.encodeShortcut()
	}
	start, b := time.Now(), s.job.builder
	err := b.Flush()
	if err == nil {
		s.state.Runs, err = s.job.sorter.Sync()
	}
	if err != nil {
		return err
	}
	s.state.Tally, s.state.Vertices, s.state.Idle = b.Tally(), b.Vertices(), false
	err = s.writeState()
	s.schedule(time.Since(start))
	return err
}

func (s *saver) writeState() error {
	return s.dir.Save(checkpointName, func(w io.Writer) error {
		out := bufio.NewWriterSize(w, 64<<10)
		if err := json.NewEncoder(out).Encode(s.state); err != nil {
			return err
		}
		s.job.builder.SaveIDs(out)
		return out.Flush()
	})
}

// schedule sets the time of the next save, given what the last one took.
func (s *saver) schedule(took time.Duration) {
	const costRatio = 20
	interval := s.job.opt.CheckpointInterval
	if interval <= 0 {
		interval = min(max(costRatio*took, time.Second), 10*time.Minute)
	}
	s.due = time.Now().Add(interval)
}
