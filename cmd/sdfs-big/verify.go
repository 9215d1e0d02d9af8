package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/job"
	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/treefile"
	"github.com/sdfs-big/sdfs-big/core/verify"
	"github.com/sdfs-big/sdfs-big/internal/limits"
	"github.com/sdfs-big/sdfs-big/scan"
)

func init() { register(newVerifyCommand) }

type verifyFlags struct {
	graph anyGraphFlags
}

func newVerifyCommand(s *session) *cobra.Command {
	var f verifyFlags
	cmd := &cobra.Command{
		Use:   "verify GRAPH TREE",
		Short: "Check that a tree is a DFS forest of a graph",
		Long: `Check, in one pass over the edges, that TREE is a depth-first search forest of
GRAPH: it lists every vertex once, has no cycle, uses only edges of the graph,
and leaves no cross edge. The exit status is 0 if it is and 3 if it is not.

GRAPH is a converted file, or anything that "convert" reads.

TREE is what "run" wrote, or any tool's table of vertices and their parents, in
any row order. They are in the columns that a header names, such as vertex and
parent, or else in the first two. A root is its own parent.

If GRAPH is directed, the rows must be in preorder, and no arc may lead from a
vertex to one that is listed after its subtree.`,
		Example: `  sdfs-big verify graph.bin graph.dfs.tsv
  sdfs-big run graph.bin -o - | sdfs-big verify graph.bin -`,
		Args: wantArgs("GRAPH", "TREE"),
		RunE: func(_ *cobra.Command, args []string) error { return f.run(s, args[0], args[1]) },
	}
	s.memoryFlag(cmd)
	f.graph.register(cmd)
	return cmd
}

func (f *verifyFlags) run(s *session, input, tree string) error {
	if err := checkTreePath(input, tree); err != nil {
		return err
	}
	g, closeGraph, err := f.graph.open(s, input)
	if err != nil {
		return err
	}
	defer closeGraph()
	result := verifySummary{Vertices: g.Vertices(), Edges: g.Edges(), Directed: g.Directed()}
	verdict := result.check(s, g, tree)
	result.Seconds, result.PeakRSS = s.elapsed(), limits.PeakRSS()
	if verdict == nil {
		return s.printSummary(result)
	}
	// A script that asked for JSON gets a "no" in JSON too.
	if isNotForest(verdict) && s.json {
		result.Reason = verdict.Error()
		return cmp.Or(s.printSummary(result), verdict)
	}
	return verdict
}

func isNotForest(err error) bool {
	wrong, ok := errors.AsType[statusError](err)
	return ok && wrong.status == exitNotForest
}

func (v *verifySummary) check(s *session, g *scan.Graph, tree string) error {
	read, err := readTree(s, g, tree, func(int) uint64 { return verify.Memory(g.Vertices()) })
	v.LoadSeconds = s.elapsed()
	if err != nil {
		return err
	}
	start := time.Now()
	err = verifyForest(s, g, read.Parent, read.Order)
	v.VerifySeconds = since(start)
	if err != nil {
		return explainGuess(blameTree(g, tree, err), read)
	}
	v.Valid = true
	for vertex, p := range read.Parent {
		if p == uint32(vertex) {
			v.Components++
		}
	}
	return nil
}

// checkTreePath finds a wrong name before a graph is converted for nothing.
func checkTreePath(input, tree string) error {
	switch {
	case tree == "":
		return usagef("the tree's name is empty")
	case tree == "-" && input == "-":
		return usagef("the graph and the tree cannot both come from standard input")
	case tree == "-":
		return nil
	}
	_, err := os.Stat(tree)
	return err
}

// readTree returns the parents in a tree file, and their order if g is directed,
// if the memory ceiling leaves room for after beside them.
func readTree(s *session, g *scan.Graph, path string, after job.Need) (tree treefile.Ordered, err error) {
	reading := treefile.ReadMemory
	if g.Directed() {
		reading = treefile.ReadOrderedMemory
	}
	if err := s.reserve(g, after.Plus(g.File().LookupMemory()+reading(g.Vertices()))); err != nil {
		return tree, err
	}
	ids, err := g.IDs()
	if err != nil {
		return tree, err
	}
	if g.Directed() {
		tree, err = treefile.ReadOrdered(s.ctx, path, ids, s.threads)
	} else {
		tree.Parent, err = treefile.Read(s.ctx, path, ids, s.threads)
	}
	if errors.As(err, new(*treefile.MismatchError)) {
		return tree, notForest(err)
	}
	return tree, err
}

// blameTree puts a verdict on the named tree into the user's ids. Any other
// error it returns unchanged.
func blameTree(g *scan.Graph, tree string, err error) error {
	wrong, ok := errors.AsType[*verify.Error](err)
	if !ok {
		return err
	}
	ids, err := g.IDs()
	if err != nil {
		return err
	}
	if tree == "-" {
		tree = "standard input"
	}
	describe := wrong.Describe
	if g.Directed() {
		describe = wrong.DescribeArcs
	}
	return notForest(fmt.Errorf("%s: %s", tree, describe(func(v uint32) string { return shown(ids.Name(v)) })))
}

// shown quotes an id that would not read as one word, or would upset a terminal.
func shown(id string) string {
	if quoted := strconv.Quote(id); id == "" || len(quoted) != len(id)+2 || strings.ContainsAny(id, " ,") {
		return quoted
	}
	return id
}

type verifySummary struct {
	Vertices      uint32      `json:"vertices"`
	Edges         uint64      `json:"edges"`
	Directed      bool        `json:"directed,omitempty"`
	Components    uint32      `json:"components"` // 0 unless Valid
	Valid         bool        `json:"valid"`
	Reason        string      `json:"reason,omitempty"`
	LoadSeconds   seconds     `json:"load_seconds"`
	VerifySeconds seconds     `json:"verify_seconds"`
	Seconds       seconds     `json:"seconds"`
	PeakRSS       limits.Size `json:"peak_rss_bytes"`
}

func (v verifySummary) rows() []row {
	return []row{
		{"tree", "ok, a DFS forest of the graph"},
		{"vertices", count(v.Vertices)},
		{"edges", count(v.Edges)},
		{treesLabel(v.Directed), count(v.Components)},
		{"peak memory", v.PeakRSS.String()},
		{"time", fmt.Sprintf("%v (load %v, verify %v)", v.Seconds, v.LoadSeconds, v.VerifySeconds)},
	}
}
