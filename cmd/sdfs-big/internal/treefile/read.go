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

// ReadOrderedMemory is ReadMemory for ReadOrdered.
func ReadOrderedMemory(n uint32) uint64 { return ReadMemory(n) + 4*uint64(n) + uint64(n)/4 }

// Read returns the parent of each vertex from the file at path, or standard
// input for "-". The form of the file is recognised from its content.
func Read(ctx context.Context, path string, ids *binfmt.IDs, threads int) ([]uint32, error) {
	t := newTree(ids)
	if err := t.readFile(ctx, path, threads); err != nil {
		return nil, err
	}
	return t.parent, nil
}

// Ordered is a forest and the order of its rows.
type Ordered struct {
	Parent, Order []uint32
	// IsGuess is set if some vertices are in no row at all. They are roots, and
	// their place in Order is a guess.
	IsGuess bool
}

// ReadOrdered is Read for a directed graph, where the order of a search matters.
func ReadOrdered(ctx context.Context, path string, ids *binfmt.IDs, threads int) (Ordered, error) {
	t := newTree(ids)
	t.order = bigmem.Make[uint32](int(ids.Len()))[:0]
	if err := t.readFile(ctx, path, threads); err != nil {
		return Ordered{}, err
	}
	return Ordered{t.parent, t.order, t.isGuess}, nil
}

func (t *tree) readFile(ctx context.Context, path string, threads int) error {
	file, name := os.Stdin, "standard input"
	if path != "-" {
		var err error
		if file, err = os.Open(path); err != nil {
			return err
		}
		defer file.Close()
		name = path
	}
	if err := t.read(ctx, file, threads); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

func (t *tree) read(ctx context.Context, file io.Reader, threads int) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	content, compression, err := unpack.Reader(file)
	if err != nil {
		return err
	}
	prefix, content, err := unpack.Peek(content, unpack.PrefixBytes)
	if err != nil {
		return err
	}
	if threads <= 0 {
		threads = runtime.GOMAXPROCS(0)
	}
	switch {
	case binfmt.Is(prefix):
		err = errors.New("this is a graph file, not a tree")
	case bytes.HasPrefix(prefix, []byte(parquetOpening)):
		regular := regularFile(file)
		if regular == nil || compression != unpack.None {
			regular, content = nil, unpack.Ahead(ctx, content)
		}
		err = unpack.InPlace(regular, content, "", func(r *io.SectionReader) error { return readParquet(ctx, r, r.Size(), t) })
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
		return err
	}
	return t.complete()
}

// parquetOpening is the magic and the byte that starts a page or the footer. A
// text file may well start with the label PAR1, and labels may hold any byte.
const parquetOpening = "PAR1\x15"

// regularFile returns r if it allows random access, and otherwise nil.
func regularFile(r io.Reader) *io.SectionReader {
	if file, ok := r.(*os.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			return io.NewSectionReader(file, 0, info.Size())
		}
	}
	return nil
}

// unlisted is the parent of a vertex that has had no row.
const unlisted = ^uint32(0)

// tree collects the rows of a file.
type tree struct {
	ids    *binfmt.IDs
	parent []uint32
	listed uint32
	// needsAllRows is set by a row for a root, or by the header that Write gives.
	// Otherwise the file may list only the vertices that have a parent.
	needsAllRows bool
	// isUnnamed is set if only their position speaks for the columns.
	isUnnamed bool
	// order is nil, or has room for the vertices in the order of their rows.
	order   []uint32
	isGuess bool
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
			return t.errorAt(r.place, t.listedTwice(uint32(r.vertex)))
		}
		t.parent[r.vertex] = uint32(r.parent)
		t.needsAllRows = t.needsAllRows || r.vertex == r.parent
		if t.order != nil {
			t.order = append(t.order, uint32(r.vertex))
		}
	}
	if b.err != nil {
		return t.errorAt(b.place, b.err)
	}
	t.listed += uint32(len(b.rows))
	t.passed += uint64(b.place)
	b.rows, b.place = b.rows[:0], 0
	return nil
}

func (t *tree) listedTwice(v uint32) error {
	hint := ""
	if t.isUnnamed {
		hint = ` (if the parents come first, give the file the header "parent child")`
	}
	return mismatchf("vertex %q is listed twice%s", t.ids.Name(v), hint)
}

func (t *tree) errorAt(place int, err error) error {
	return fmt.Errorf("%s %d: %w", t.unit, t.passed+uint64(place)+1, err)
}

// complete makes roots of the vertices that have no row, if the file allows that.
// One that lost its row then shows in the check, by an edge between two trees.
func (t *tree) complete() error {
	if t.listed == t.ids.Len() {
		return nil
	}
	if t.needsAllRows || t.listed == 0 {
		v := uint32(slices.Index(t.parent, unlisted))
		return mismatchf("vertex %q has no row; the file lists %d of the %d vertices", t.ids.Name(v), t.listed, t.ids.Len())
	}
	if t.order != nil {
		t.isGuess = t.placeRoots()
	}
	for v, p := range t.parent {
		if p == unlisted {
			t.parent[v] = uint32(v)
		}
	}
	return nil
}
