package binfmt

import (
	"bytes"
	"context"
	"reflect"
	"slices"
	"strconv"
	"testing"
)

// content is all that a file says.
type content struct {
	n            uint32
	edges, marks []Edge
	multigraph   bool
	spaces       []Space
	ids          []string // as IDs spells them; nil with no spaces
}

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func encode(tb testing.TB, c content, opt WriterOptions) []byte {
	tb.Helper()
	var file bytes.Buffer
	opt.Multigraph = c.multigraph
	w := NewWriter(&file, c.n, opt)
	ids := c.ids
	for _, space := range c.spaces {
		must(tb, w.BeginSpace(space))
		for _, id := range ids[:space.Count] {
			if len(c.spaces) > 1 {
				id = id[len(space.Name)+1:]
			}
			switch space.Kind {
			case Labels:
				must(tb, w.WriteLabel([]byte(id)))
			case Integers:
				number, err := strconv.ParseUint(id, 10, 64)
				must(tb, err)
				must(tb, w.WriteIntegers([]uint64{number}))
			}
		}
		ids = ids[space.Count:]
	}
	must(tb, w.WriteEdges(c.edges))
	must(tb, w.MarkParallel(c.marks))
	must(tb, w.Close())
	return file.Bytes()
}

func openBytes(data []byte) (*File, error) { return Open(bytes.NewReader(data), int64(len(data))) }

func open(tb testing.TB, data []byte) *File {
	tb.Helper()
	f, err := openBytes(data)
	must(tb, err)
	return f
}

func decodeBlocks(f *File, blocks []Block) (edges []Edge, err error) {
	decoder := f.NewDecoder(f.r)
	var batch []Edge
	for i := range blocks {
		if batch, err = decoder.Edges(&blocks[i], batch); err != nil {
			return nil, err
		}
		edges = append(edges, batch...)
	}
	return edges, nil
}

// decode reads what a search and its output would, without Check.
func decode(data []byte) (c content, err error) {
	f, err := openBytes(data)
	if err != nil {
		return c, err
	}
	marks, recorded := f.ParallelBlocks()
	c = content{n: f.Vertices(), multigraph: recorded, spaces: f.Spaces()}
	if c.edges, err = decodeBlocks(f, f.EdgeBlocks()); err != nil {
		return c, err
	}
	if c.marks, err = decodeBlocks(f, marks); err != nil {
		return c, err
	}
	if err := f.Degrees(make([]uint32, c.n)); err != nil {
		return c, err
	}
	ids, err := f.IDs()
	if err != nil {
		return c, err
	}
	for v := range ids.Len() {
		c.ids = append(c.ids, ids.Name(v))
	}
	return c, nil
}

func check(data []byte) error {
	f, err := openBytes(data)
	if err != nil {
		return err
	}
	return f.Check(context.Background(), nil)
}

func requireContent(t *testing.T, data []byte, want content) {
	t.Helper()
	must(t, check(data))
	got, err := decode(data)
	must(t, err)
	if want.spaces == nil {
		want.spaces = []Space{{Count: want.n}}
		for v := range want.n {
			want.ids = append(want.ids, strconv.Itoa(int(v)))
		}
	}
	if got.n != want.n || got.multigraph != want.multigraph || !reflect.DeepEqual(got.spaces, want.spaces) {
		t.Fatalf("got %d vertices, multigraph %v, spaces %v", got.n, got.multigraph, got.spaces)
	}
	if !slices.Equal(got.edges, want.edges) || !slices.Equal(got.marks, want.marks) || !slices.Equal(got.ids, want.ids) {
		t.Fatalf("edges, marks or ids differ: got %d, %d and %d", len(got.edges), len(got.marks), len(got.ids))
	}
}
