// Package passes is the driver.Tasks of a graph file: it has a launcher's tasks
// make each pass. A shard is a block of edges, and a task makes one result of its
// consecutive blocks.
package passes

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/internal/driver"
	"github.com/sdfs-big/sdfs-big/internal/launch"
	"github.com/sdfs-big/sdfs-big/scan"
)

const (
	stepKind = "pass"
	// bufferBytes spares a stream of small reads a page's checksum for each.
	bufferBytes = 256 << 10
)

// plan is what the tasks of a pass are told.
type plan struct {
	Kind        driver.Kind
	Arcs        bool
	Graph       string
	Fingerprint uint64
	Options     scan.Options
	Frozen      launch.File
}

// Source makes the passes over one graph.
type Source struct {
	leader *launch.Leader
	plan   plan
	blocks []binfmt.Block
	starts []uint64
}

// New returns the Source of g, which was opened from path with opt. A file that
// other processes cannot open by its name is first copied to the work folder.
func New(leader *launch.Leader, g *scan.Graph, path string, opt scan.Options) (*Source, error) {
	path, err := filepath.Abs(path)
	if err == nil && (strings.HasPrefix(path, "/proc/") || strings.HasPrefix(path, "/dev/fd/") || path == "/dev/stdin") {
		path, err = copyTo(filepath.Join(leader.Folder(), "graph"), path)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot share the graph through --work: %w", err)
	}
	return &Source{leader: leader, blocks: g.File().EdgeBlocks(), starts: blockStarts(g), plan: plan{Graph: path, Fingerprint: g.File().Fingerprint(), Options: opt}}, nil
}

func copyTo(to, from string) (string, error) {
	in, err := os.Open(from)
	if err != nil {
		return "", err
	}
	defer in.Close()
	out, err := os.Create(to)
	if err != nil {
		return "", err
	}
	_, err = io.Copy(out, in)
	return to, cmp.Or(err, out.Close())
}

// blockStarts returns the number of edges before each block, and then of all edges.
func blockStarts(g *scan.Graph) []uint64 {
	blocks := g.File().EdgeBlocks()
	starts := make([]uint64, len(blocks)+1)
	for i := range blocks {
		starts[i+1] = starts[i] + uint64(blocks[i].Edges())
	}
	return starts
}

// Spread implements driver.Tasks.
func (s *Source) Spread(ctx context.Context, pass driver.Remote) (err error) {
	s.plan.Kind, s.plan.Arcs = pass.Kind, pass.Arcs
	if s.plan.Frozen, err = s.leader.Share("frozen", buffered(pass.Freeze)); err != nil {
		return err
	}
	results, err := launch.Run[bool](ctx, s.leader, launch.Step[plan]{
		Kind: stepKind, Plan: s.plan, Shards: len(s.blocks), Weights: s.weights(pass.Cost), Together: true,
		Name: func(span launch.Span) string {
			return fmt.Sprintf("the shard of blocks %d to %d in a pass of the kind %s", span.From+1, span.To, pass.Kind)
		},
	})
	defer launch.Discard(results)
	for _, result := range results {
		if err = cmp.Or(err, ctx.Err()); err == nil {
			err = read(result.File, func(r io.Reader) error { return pass.Merge(r, s.starts[result.To]) })
		}
	}
	return err
}

func (s *Source) weights(cost func(first, last uint32) float64) []int64 {
	weights := make([]int64, len(s.blocks))
	for i := range s.blocks {
		if weights[i] = int64(s.blocks[i].Edges()); cost != nil {
			weights[i] = int64(float64(weights[i]) * cost(s.blocks[i].Range()))
		}
	}
	return weights
}

func buffered(write func(io.Writer) error) func(io.Writer) error {
	return func(w io.Writer) error {
		// The buffer also keeps a failed write that a worker has not checked.
		out := bufio.NewWriter(w)
		return cmp.Or(write(out), out.Flush())
	}
}

func read(file launch.File, use func(io.Reader) error) error {
	r, err := file.Open()
	if err != nil {
		return err
	}
	defer r.Close()
	return use(bufio.NewReaderSize(r.Content(), bufferBytes))
}
