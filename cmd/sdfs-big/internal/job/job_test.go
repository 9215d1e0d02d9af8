package job

import (
	"bytes"
	"context"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/verify"
	"github.com/sdfs-big/sdfs-big/internal/limits"
	"github.com/sdfs-big/sdfs-big/scan"
)

// diary is a User that writes down what it is told, each thing once in a row.
type diary struct {
	text, last string
	onEntry    func(string)
}

func (d *diary) write(entry string) {
	if entry != d.last {
		d.text, d.last = d.text+entry+"\n", entry
		d.onEntry(entry)
	}
}

func (d *diary) Note(message string)      { d.write(message) }
func (d *diary) Warn(message string)      { d.write(message) }
func (d *diary) Phase(name string)        { d.write(name) }
func (d *diary) Progress(p core.Progress) { d.write("scan " + strconv.Itoa(p.Pass)) }
func (d *diary) Resumable()               { d.write("resumable") }
func (d *diary) UseThreads(threads int)   { d.write("threads " + strconv.Itoa(threads)) }
func (d *diary) Saving(saving bool)       { d.write("saving " + strconv.FormatBool(saving)) }

func (d *diary) has(t *testing.T, entries ...string) {
	t.Helper()
	rest := d.text
	for _, entry := range entries {
		var found bool
		if _, rest, found = strings.Cut(rest, entry); !found {
			t.Fatalf("%q is missing or out of place in\n%s", entry, d.text)
		}
	}
}

// openCoinGraph writes a random graph that has each edge with probability 1/2, so
// that its file takes n/16 bytes a vertex or more.
func openCoinGraph(t *testing.T, n uint32) *scan.Graph {
	var edges []core.Edge
	random := rand.New(rand.NewPCG(1, 2))
	for u := range n {
		for v := u + 1; v < n; v++ {
			if random.IntN(2) == 0 {
				edges = append(edges, core.Edge{U: u, V: v})
			}
		}
	}
	return openEdges(t, n, edges)
}

func openEdges(t *testing.T, n uint32, edges []core.Edge) *scan.Graph {
	var data bytes.Buffer
	w, path := binfmt.NewWriter(&data, n, binfmt.WriterOptions{}), filepath.Join(t.TempDir(), "g.bin")
	if err := errors.Join(w.WriteEdges(edges), w.Close(), os.WriteFile(path, data.Bytes(), 0o666)); err != nil {
		t.Fatal(err)
	}
	g, err := scan.Open(path, scan.Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { g.Close() })
	return g
}

func TestAStoppedSearchSavesResumesAndNamesItsPhases(t *testing.T) {
	g := openCoinGraph(t, 600)
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	told := &diary{onEntry: func(entry string) {
		if entry == "scan 2" {
			stop()
		}
	}}
	var forest *core.Forest
	j, r := &Job{Graph: g, Threads: 2, User: told}, Request{K: 1, Checkpoint: t.TempDir(), Interval: time.Hour}
	if _, err := j.Run(ctx, Search(g, &forest), r); !errors.Is(err, context.Canceled) || !j.HoldsSearch(r) {
		t.Fatalf("the stopped search gave %v", err)
	}
	told.has(t, "saving true", "resumable", "scan 1", "after pass 1, ", "saving the checkpoint", "scan 2", "saving the checkpoint", "saving false")

	told.text, r.K = "", 0
	done, err := j.Run(t.Context(), Search(g, &forest), r)
	if err != nil {
		t.Fatal(err)
	}
	defer done.Close()
	told.has(t, "resuming", "loading the checkpoint", "after pass 2, ")
	if err := errors.Join(verify.Forest(t.Context(), g, forest.Parent), done.Finish()); err != nil || done.K != 1 || j.HoldsSearch(r) {
		t.Errorf("k=%d: %v", done.K, err)
	}
}

// openHubs writes a graph whose size the estimate misses. Each hub's own row is a few long
// runs, but the hubs are no run in the other rows.
func openHubs(t *testing.T) *scan.Graph {
	const hubs, n = 70, 10_000
	var edges []core.Edge
	for hub := range uint32(hubs) {
		for v := uint32(2 * hubs); v < n; v++ {
			edges = append(edges, core.Edge{U: 2 * hub, V: v})
		}
	}
	return openEdges(t, n, edges)
}

func TestAWrongEstimateEndsWithinTheSameCeiling(t *testing.T) {
	g := openHubs(t)
	var forest *core.Forest
	m := Search(g, &forest)
	tight := (&Job{Graph: g, Threads: 1}).Least(m, Request{K: 3})
	for _, c := range []struct {
		memory limits.Size
		packed bool
		told   string
	}{{0, false, "k=5"}, {tight, false, "k=3"}, {tight, true, "k=3"}, {limits.GiB, true, "more room"}} {
		// The first attempt is stopped just after it has fallen back.
		ctx, stop := context.WithCancel(t.Context())
		told := &diary{onEntry: func(entry string) {
			if entry == "scan 2" {
				stop()
			}
		}}
		j, r := &Job{Graph: g, Threads: 1, Memory: c.memory, User: told}, Request{Packed: c.packed, Checkpoint: t.TempDir()}
		if _, err := j.Run(ctx, m, r); !errors.Is(err, context.Canceled) {
			t.Fatalf("%+v: %v", c, err)
		}
		done, err := j.Run(t.Context(), m, r)
		if stop(); err != nil {
			t.Fatalf("%+v: %v", c, err)
		}
		done.Close()
		told.has(t, "scan 1", "more than estimated", c.told, "scan 2", "resuming")
		if err := verify.Forest(t.Context(), g, forest.Parent); err != nil || strings.Count(told.text, "estimated") != 1 || c.memory > 0 && done.Predicted > c.memory {
			t.Errorf("%+v: %v, with a peak of %v", c, err, done.Predicted)
		}
	}
}

func TestAStalledSearchNamesTheMemoryThatEndsIt(t *testing.T) {
	g := openCoinGraph(t, 600)
	m := Search(g, new(*core.Forest))
	m.Run = func(_ context.Context, opt core.Options) (core.Stats, error) {
		for pass := 1; pass <= 3; pass++ {
			opt.Progress(core.Progress{Pass: pass, Stalled: pass > 1})
		}
		return core.Stats{}, nil
	}
	told := &diary{onEntry: func(string) {}}
	j := &Job{Graph: g, Threads: 1, User: told}
	if _, err := j.Run(t.Context(), m, Request{K: 1}); err != nil || strings.Count(told.text, "--memory") != 1 {
		t.Fatalf("%v, after\n%s", err, told.text)
	}
	told.has(t, "scan 1", "--memory", "neither -k", "scan 2")
	_, advice, _ := strings.Cut(told.text, "--memory ")
	size, _, _ := strings.Cut(advice, ",")
	var err error
	if j.Memory, err = limits.ParseSize(size); err != nil {
		t.Fatal(err)
	}
	if c, err := j.Choose(m, Request{}, Ceiling(j.Memory)); err != nil || c.Room == 0 && c.K < m.UsefulK {
		t.Errorf("with %s the choice is %+v: %v", size, c, err)
	}
}

// A pass that only finds the estimate wrong would use up a limit that sampling keeps to.
func TestALimitOnPassesThatIsEnoughForTheDefaultKIsEnough(t *testing.T) {
	g := openHubs(t)
	var forest *core.Forest
	for _, memory := range []limits.Size{0, limits.GiB} {
		j := &Job{Graph: g, Threads: 1, Memory: memory, User: &diary{onEntry: func(string) {}}}
		sampled, err := j.Run(t.Context(), Search(g, &forest), Request{K: core.DefaultK})
		if err != nil {
			t.Fatal(err)
		}
		for limit := sampled.Passes; limit <= sampled.Passes+1; limit++ {
			if _, err = j.Run(t.Context(), Search(g, &forest), Request{MaxPasses: limit}); err == nil {
				err = verify.Forest(t.Context(), g, forest.Parent)
			}
			if err != nil {
				t.Errorf("with a memory of %v, where k=5 takes %d passes: %v", memory, sampled.Passes, err)
			}
		}
	}
}
