// Package watch follows one graph through all its files. Every reader sends its
// records and its doubts to a Graph, which words the report (findings.go), notices
// what no single row shows (sightings.go), and sees that the files of a folder are
// alike (parts.go).
package watch

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
)

// Graph is a record.Sink that passes its calls on to Next.
type Graph struct {
	Options
	Next record.Sink
	// Path names the file that is being read. HasLooseIDs is set if nothing in its
	// syntax tells an id from debris such as NA, and its reader does not look.
	Path        string
	HasLooseIDs bool

	// These two are all that one file leaves for the next. They travel to other
	// processes, and so are plain data.
	Findings
	Past Past

	// derived is reused for the batches that are made of a reader's.
	derived record.Batch
}

// Options are those of a Graph.
type Options struct {
	Ctx               context.Context
	Directed, TextIDs bool
	// Measure asks for Findings.IDs.
	Measure bool
	// IsApart is set for a shard, which does not know the input before it.
	IsApart bool
	// Notice is told what is of interest but no doubt. Progress is called for each batch.
	Notice   func(message string)
	Progress func()
}

// New returns a Graph that has seen nothing.
func New(opt Options, next record.Sink) *Graph {
	return &Graph{Options: opt, Next: next, Findings: Findings{IDs: NewTally()}}
}

// Add implements record.Sink.
func (g *Graph) Add(batch *record.Batch) error {
	if g.HasLooseIDs && !g.TextIDs {
		g.inspect(batch)
	}
	return g.add(batch)
}

func (g *Graph) add(batch *record.Batch) error {
	g.Progress()
	if err := g.Ctx.Err(); err != nil || batch.Len() == 0 {
		return err
	}
	for _, space := range batch.Spaces {
		if err := g.meet(space); err != nil {
			return err
		}
	}
	if !batch.ByNumber {
		g.noteIDs(batch)
	}
	if batch.Declare {
		return g.Next.Add(batch)
	}
	g.HasEdge = g.HasEdge || hasEdge(batch)
	if batch.Direction == record.Directed && !g.Directed && !g.NotedDirection {
		g.NotedDirection = true
		g.Notice(g.Path + " is in a directed form, and is read as undirected; convert --directed keeps the direction of its arcs")
	}
	if err := g.Next.Add(batch); err != nil || batch.Direction != record.Symmetric || !g.Directed {
		return err
	}
	return g.AddReverses(batch)
}

func hasEdge(batch *record.Batch) bool {
	for from, to := range batch.Labels {
		if string(from) != string(to) {
			return true
		}
	}
	return batch.Spaces[0] != batch.Spaces[1] || slices.ContainsFunc(batch.Pairs, func(p record.Pair) bool { return p.A != p.B })
}

// AddReverses sends the second arcs of undirected edges that have been added.
func (g *Graph) AddReverses(batch *record.Batch) error {
	r, twoSpaces := &g.derived, batch.Spaces[0] != batch.Spaces[1]
	r.Reset(record.Batch{Spaces: [2]string{batch.Spaces[1], batch.Spaces[0]}, Mirrored: batch.Mirrored, ByNumber: batch.ByNumber, Reverse: true})
	for _, p := range batch.Pairs {
		if p.A != p.B || twoSpaces {
			r.Pairs = append(r.Pairs, record.Pair{A: p.B, B: p.A})
		}
	}
	for from, to := range batch.Labels {
		if string(from) != string(to) || twoSpaces {
			r.AddLabels(to, from)
		}
	}
	return g.Next.Add(r)
}

// AddBeyond counts edges that --min and --max leave out, and sends their ends as vertices.
func (g *Graph) AddBeyond(batch *record.Batch) error {
	g.FilteredEdges += batch.Len()
	for end, space := range batch.Spaces {
		v := &g.derived
		v.Reset(record.Batch{Spaces: [2]string{space, space}, Declare: true})
		for _, p := range batch.Pairs {
			id := [2]uint64{p.A, p.B}[end]
			v.Pairs = append(v.Pairs, record.Pair{A: id, B: id})
		}
		for from, to := range batch.Labels {
			id := [2][]byte{from, to}[end]
			v.AddLabels(id, id)
		}
		if err := g.add(v); err != nil {
			return err
		}
	}
	return nil
}

// ShownEdges is how many edges the summary shows.
const ShownEdges = 3

func (g *Graph) noteIDs(batch *record.Batch) {
	g.IntegerEdges += uint64(len(batch.Pairs))
	g.LabelledEdges += uint64(len(batch.Ends) / 2)
	if g.Measure {
		g.IDs.Measure(batch.Pairs)
	}
	if batch.Declare || len(g.FirstEdges) == ShownEdges {
		return
	}
	show := func(from, to string) {
		if batch.Spaces[0] != "" {
			from, to = batch.Spaces[0]+":"+from, batch.Spaces[1]+":"+to
		}
		g.Show(from, to)
	}
	for _, p := range batch.Pairs[:min(len(batch.Pairs), ShownEdges)] {
		show(strconv.FormatUint(p.A, 10), strconv.FormatUint(p.B, 10))
	}
	for from, to := range batch.Labels {
		show(string(from), string(to))
	}
}

// Show adds an edge to those in the summary, if it is among the first.
func (g *Graph) Show(from, to string) {
	if len(g.FirstEdges) < ShownEdges {
		g.FirstEdges = append(g.FirstEdges, [2]string{from, to})
	}
}

// DeclareRange implements record.Sink.
func (g *Graph) DeclareRange(space string, first, count uint64) error {
	if count == 0 {
		return nil
	}
	if err := g.meet(space); err != nil {
		return err
	}
	return g.Next.DeclareRange(space, first, count)
}

// Reserve implements record.Reserver.
func (g *Graph) Reserve(bytes uint64) error { return record.Reserve(g.Next, bytes) }

// Mute drops all records until the function that it returns is called.
func (g *Graph) Mute() (unmute func()) {
	next := g.Next
	g.Next = record.Tap{Ceiling: next}
	return func() { g.Next = next }
}

func (g *Graph) meet(space string) error {
	if space == "" {
		g.Unnamed = true
	} else {
		g.SeveralSpaces = g.SeveralSpaces || g.Space != "" && space != g.Space
		g.Space = space
	}
	if g.Space != "" && g.Unnamed {
		return fmt.Errorf("some inputs have id spaces, such as %q, and others have none, so their ids cannot be matched (--bipartite gives a table two)", g.Space)
	}
	return nil
}
