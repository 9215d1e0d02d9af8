package treefile

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/fields"
	"github.com/sdfs-big/sdfs-big/internal/unpack"
)

// MismatchError says that a readable file does not list each vertex of the
// graph exactly once, with a parent in the graph.
type MismatchError struct{ reason string }

func (e *MismatchError) Error() string { return "not a DFS forest of this graph: " + e.reason }

func mismatchf(format string, args ...any) error {
	return &MismatchError{fmt.Sprintf(format, args...)}
}

// ReadMemory returns the bytes that Read needs for n vertices, its result
// included and the ids not.
func ReadMemory(n uint32) uint64 { return 4*uint64(n) + 32<<20 }

// Read returns the parent of each vertex from the file at path, or standard
// input for "-". The form of the file is recognised from its content.
func Read(ctx context.Context, path string, ids *binfmt.IDs, threads int) ([]uint32, error) {
	file, name := os.Stdin, "standard input"
	if path != "-" {
		var err error
		if file, err = os.Open(path); err != nil {
			return nil, err
		}
		defer file.Close()
		name = path
	}
	parent, err := read(ctx, file, ids, threads)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return parent, nil
}

func read(ctx context.Context, file io.Reader, ids *binfmt.IDs, threads int) ([]uint32, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	content, compression, err := unpack.Reader(file)
	if err != nil {
		return nil, err
	}
	prefix, content, err := unpack.Peek(content, unpack.PrefixBytes)
	if err != nil {
		return nil, err
	}
	if threads <= 0 {
		threads = runtime.GOMAXPROCS(0)
	}
	t := newTree(ids)
	switch {
	case binfmt.Is(prefix):
		err = errors.New("this is a graph file, not a tree")
	case bytes.HasPrefix(prefix, []byte(parquetOpening)):
		if compression != unpack.None {
			file = nil
		}
		t.unit = "row"
		err = readParquet(ctx, file, content, t)
	default:
		// After our own header, zero bytes belong to labels and are no sign of UTF-16.
		encoding := ""
		if bytes.HasPrefix(prefix, []byte("vertex")) {
			encoding = fields.RawBytes
		}
		if content, _, err = fields.Decode(content, encoding); err == nil {
			err = readText(ctx, content, t, min(threads, maxParsers))
		}
	}
	if err != nil {
		return nil, err
	}
	return t.parent, t.complete()
}

// unlisted is the parent of a vertex that has had no row.
const unlisted = ^uint32(0)

// tree collects the rows of a file.
type tree struct {
	ids    *binfmt.IDs
	parent []uint32
	listed uint32
	// unit is what the places in the file are called, and passed how many of
	// them came before the next batch.
	unit   string
	passed uint64
}

func newTree(ids *binfmt.IDs) *tree {
	t := &tree{ids: ids, parent: bigmem.Make[uint32](int(ids.Len())), unit: "line"}
	for v := range t.parent {
		t.parent[v] = unlisted
	}
	return t
}

// add takes the resolved batches in the file's order, so the fault that is
// reported is the first, whatever the number of threads.
func (t *tree) add(b *batch) error {
	for _, r := range b.rows {
		if t.parent[r.vertex] != unlisted {
			return t.errorAt(r.place, mismatchf("vertex %q is listed twice", t.ids.Name(uint32(r.vertex))))
		}
		t.parent[r.vertex] = uint32(r.parent)
	}
	if b.err != nil {
		return t.errorAt(b.place, b.err)
	}
	t.listed += uint32(len(b.rows))
	t.passed += uint64(b.place)
	b.rows, b.place = b.rows[:0], 0
	return nil
}

func (t *tree) errorAt(place int, err error) error {
	return fmt.Errorf("%s %d: %w", t.unit, t.passed+uint64(place)+1, err)
}

func (t *tree) complete() error {
	if t.listed == t.ids.Len() {
		return nil
	}
	v := uint32(slices.Index(t.parent, unlisted))
	return mismatchf("vertex %q has no row; the file lists %d of the %d vertices", t.ids.Name(v), t.listed, t.ids.Len())
}
