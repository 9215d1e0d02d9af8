package core_test

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/internal/gen"
)

// recorder resumes from a state, and keeps every state that it is given.
type recorder struct {
	from    []byte
	states  [][]byte
	failure error
}

func (r *recorder) Load(read func(io.Reader) error) error {
	if r.from == nil {
		return nil
	}
	return read(bytes.NewReader(r.from))
}

func (r *recorder) Due() bool { return r.from == nil }

func (r *recorder) Save(write func(io.Writer) error) error {
	var state bytes.Buffer
	err := write(&state)
	r.states = append(r.states, state.Bytes())
	return errors.Join(err, r.failure)
}

func TestResumingFromEveryBatch(t *testing.T) {
	core.ForceWideOffsets(t, 17)
	for seed := range graphCount(t, 20_000) / 50 {
		g, size := gen.Mixed(40, seed), 5+int(seed%23)
		pairs := [][2]core.Source{
			{blocks{g, size, int(seed % 4)}, blocks{g, size, int(seed % 3)}},
			{trickle{g.Shuffled(seed), size}, trickle{g.Shuffled(seed), size}},
		}
		for _, sources := range pairs {
			opt := core.Options{K: 1 + int(seed%4), Seed: seed}
			want, wantStats := search(t, g.Name, sources[0], opt)
			saver := new(recorder)
			opt.Checkpoint = saver
			if got, _ := search(t, g.Name, sources[0], opt); !sameForest(got, want) || len(saver.states) < wantStats.Passes {
				t.Fatalf("%s: saving changes the forest, or %d states are too few", g.Name, len(saver.states))
			}
			for i, state := range saver.states {
				opt.Checkpoint = &recorder{from: state}
				if got, stats := search(t, g.Name, sources[1], opt); !sameForest(got, want) || stats != wantStats {
					t.Fatalf("%s as %T: resuming from state %d gives another result: %+v, not %+v", g.Name, sources[1], i, stats, wantStats)
				}
			}
		}
	}
}

// emptyStart visits an empty block before the others.
type emptyStart struct{ blocks }

func (b emptyStart) ScanBlocks(ctx context.Context, pass core.Pass) error {
	if err := pass.Visit(nil, pass.Start); err != nil {
		return err
	}
	return b.blocks.ScanBlocks(ctx, pass)
}

func TestResumingWhenTheFirstBlockIsEmpty(t *testing.T) {
	src, saver := emptyStart{blocks{clusters(30), 100, 1}}, new(recorder)
	want, wantStats := search(t, "clusters", src, core.Options{K: 1, Checkpoint: saver})
	for i, state := range saver.states {
		got, stats := search(t, "clusters", src, core.Options{K: 1, Checkpoint: &recorder{from: state}})
		if !sameForest(got, want) || stats != wantStats {
			t.Errorf("resuming from state %d gives another result", i)
		}
	}
}

// neverDue saves only when it is told to.
type neverDue struct{ recorder }

func (*neverDue) Due() bool { return false }

func TestCancellingAPassSavesIt(t *testing.T) {
	src := blocks{clusters(30), 100, 1}
	want, wantStats := search(t, "clusters", src, core.Options{K: 1})
	for pass := 1; pass <= wantStats.Passes; pass++ {
		ctx, cancel := context.WithCancel(t.Context())
		saver := new(neverDue)
		_, _, err := core.Search(ctx, src, core.Options{K: 1, Checkpoint: saver, Progress: func(p core.Progress) {
			if p.Pass == pass && p.Scanned == 300 {
				cancel()
			}
		}})
		if cancel(); !errors.Is(err, context.Canceled) || len(saver.states) != pass {
			t.Fatalf("pass %d: %d states; %v", pass, len(saver.states), err)
		}
		var first core.Progress
		got, stats := search(t, "clusters", src, core.Options{
			K: 1, Checkpoint: &recorder{from: saver.states[pass-1]}, Progress: func(p core.Progress) { first = cmp.Or(first, p) },
		})
		if !sameForest(got, want) || stats != wantStats || first.Pass != pass || first.Scanned != 400 {
			t.Errorf("pass %d: went on from %+v, to another result", pass, first)
		}
	}
}

func TestAFailedSaveEndsTheSearch(t *testing.T) {
	failure := errors.New("stop")
	_, _, err := core.Search(t.Context(), gen.Clique(30), core.Options{K: 1, Checkpoint: &recorder{failure: failure}})
	if !errors.Is(err, failure) {
		t.Errorf("got %v", err)
	}
}

func TestForeignAndCutStatesAreRefused(t *testing.T) {
	saver := new(recorder)
	search(t, "clique", gen.Clique(30), core.Options{K: 2, Checkpoint: saver})
	state := saver.states[1]
	for _, c := range []struct {
		want  string
		n     int64
		opt   core.Options
		state []byte
	}{
		{"another one", 31, core.Options{K: 2}, state},
		{"another one", 30, core.Options{K: 3}, state},
		{"another one", 30, core.Options{K: 2, Root: 1}, state},
		{"another one", 30, core.Options{K: 2, Seed: 1}, state},
		{"version 9", 30, core.Options{K: 2}, append([]byte{9}, state[1:]...)},
		{"EOF", 30, core.Options{K: 2}, state[:len(state)-1]},
		{"EOF", 30, core.Options{K: 2}, state[:9]},
	} {
		c.opt.Checkpoint = &recorder{from: c.state}
		if _, _, err := core.Search(t.Context(), gen.Clique(c.n), c.opt); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want an error with %q", err, c.want)
		}
	}
}

// The arrays that are saved depend on what the source can do.
func TestAStateOfAnotherKindOfSourceIsRefused(t *testing.T) {
	g := gen.Clique(30).Collect("clique")
	sources := []core.Source{trickle{g, 50}, blocks{g, 50, 0}}
	for i, src := range sources {
		saver := new(recorder)
		search(t, g.Name, src, core.Options{K: 2, Checkpoint: saver})
		for _, state := range saver.states[:len(saver.states)-1] {
			_, _, err := core.Search(t.Context(), sources[1-i], core.Options{K: 2, Checkpoint: &recorder{from: state}})
			if err == nil || !strings.Contains(err.Error(), "another kind of source") {
				t.Fatalf("saved for %T: got %v", src, err)
			}
		}
	}
}

var writeStates = flag.Int("write-states", 0, "write the saved searches of this version of the state to testdata")

// A job that was stopped before an upgrade must resume after it.
func TestStatesOfEveryVersionResume(t *testing.T) {
	if binary.NativeEndian.Uint16([]byte{1, 0}) != 1 {
		t.Skip("the states are little-endian")
	}
	for version := 1; version <= 3; version++ {
		// Small clusters take the way of the trunk, and large ones that of the sample.
		for _, size := range []uint32{12, 30} {
			src, opt := blocks{clusters(size), int(10 * size), 1}, core.Options{K: 2}
			prefix := filepath.Join("testdata", fmt.Sprint("state-v", version), fmt.Sprint("clusters", size, "-"))
			if *writeStates == version {
				saver := new(recorder)
				search(t, prefix, src, core.Options{K: opt.K, Checkpoint: saver})
				for i, state := range saver.states[:min(7, len(saver.states))] {
					if err := os.WriteFile(fmt.Sprint(prefix, i), state, 0o666); err != nil {
						t.Fatal(err)
					}
				}
			}
			paths, err := filepath.Glob(prefix + "*")
			if err != nil || len(paths) == 0 {
				t.Fatal("no states:", err)
			}
			for _, path := range paths {
				state, err := os.ReadFile(path)
				if err != nil {
					t.Fatal(err)
				}
				opt.Checkpoint = &recorder{from: state}
				search(t, path, src, opt)
			}
		}
	}
}

// clusters is spelled out, since the generators may change.
func clusters(size uint32) gen.Graph {
	g := gen.Graph{N: 60}
	for u := range g.N {
		for v := u + 1; v < g.N; v++ {
			if u/size == v/size || u*v%97 == 5 {
				g.Edges = append(g.Edges, core.Edge{U: u, V: v})
			}
		}
	}
	return g
}
