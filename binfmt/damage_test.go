package binfmt

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/cespare/xxhash/v2"
)

func isRefusal(err error) bool {
	_, corrupt := errors.AsType[*CorruptError](err)
	return corrupt || errors.Is(err, ErrNotGraph) || errors.Is(err, ErrUnsupported)
}

func smallFile(tb testing.TB) []byte {
	return encode(tb, content{
		n: 5, multigraph: true, edges: []Edge{{0, 1}, {0, 2}, {0, 4}, {1, 2}, {2, 3}}, marks: []Edge{{1, 2}},
		spaces: []Space{{Name: "a", Kind: Integers, Count: 3}, {Name: "b", Kind: Labels, Count: 2}},
		ids:    []string{"a:1", "a:50", "a:9000000000", "b:x", "b:yy"},
	}, WriterOptions{BlockItems: 3})
}

func TestEveryBitFlipIsFound(t *testing.T) {
	// Every bit of a small file, and a bit in every few bytes of one with every coding.
	for step, data := range map[int][]byte{1: smallFile(t), 57: version1(t)} {
		for bit := 0; bit < 8*len(data); bit += step {
			data[bit/8] ^= 1 << (bit % 8)
			if _, err := decode(data); !isRefusal(err) || !isRefusal(check(data)) {
				t.Fatalf("bit %d of byte %d: %v, and by Check %v", bit%8, bit/8, err, check(data))
			}
			data[bit/8] ^= 1 << (bit % 8)
		}
	}
}

func TestEveryWrongLengthIsFoundOnOpening(t *testing.T) {
	data := version1(t)
	for size := range data {
		want := ErrTruncated
		if size < len(magic) {
			want = ErrNotGraph
		}
		if _, err := openBytes(data[:size]); !errors.Is(err, want) {
			t.Fatalf("cut to %d bytes: %v", size, err)
		}
	}
	for name, changed := range map[string][]byte{
		"a byte more":    append(slices.Clone(data), 0),
		"written twice":  bytes.Repeat(data, 2),
		"middle missing": slices.Delete(slices.Clone(data), 100, 200),
	} {
		if _, err := openBytes(changed); !isRefusal(err) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

// forge rewrites a file with valid checksums, after change has had its way with
// the directory and the bytes of each block. It returns nil if it finds no directory.
func forge(data []byte, change func(d *directory, blocks *[][]byte)) []byte {
	end := int64(len(data)) - trailerSize
	if end < headerSize || le.Uint64(data[end:]) > uint64(end-headerSize) {
		return nil
	}
	d, err := readDirectory(bytes.NewReader(data), end-int64(le.Uint64(data[end:])), end)
	if err != nil {
		return nil
	}
	var blocks [][]byte
	for _, b := range d.blocks {
		blocks = append(blocks, slices.Clone(data[b.offset:][:b.size]))
	}
	change(d, &blocks)
	for i, stored := range blocks {
		d.blocks[i].size, d.blocks[i].checksum = uint32(len(stored)), xxhash.Sum64(stored)
	}
	return slices.Concat(header(), slices.Concat(blocks...), d.marshal())
}

func allocatedBy(work func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	work()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func TestForgedFiles(t *testing.T) {
	first := func(d *directory, kind blockKind) int {
		return slices.IndexFunc(d.blocks, func(b Block) bool { return b.kind == kind })
	}
	for name, c := range map[string]struct {
		message string
		change  func(d *directory, blocks *[][]byte)
	}{
		"vertices":   {"degrees for", func(d *directory, _ *[][]byte) { d.vertices, d.spaces = MaxVertices, []Space{{Count: MaxVertices}} }},
		"edges":      {"edges, not", func(d *directory, _ *[][]byte) { d.edges = 1 << 60 }},
		"count":      {"impossible", func(d *directory, _ *[][]byte) { d.blocks[0].count = 1 << 31 }},
		"codec":      {"codec", func(d *directory, _ *[][]byte) { d.blocks[0].codec = 9 }},
		"text":       {"impossible", func(d *directory, _ *[][]byte) { d.blocks[first(d, kindLabels)].text = 1 << 31 }},
		"space":      {"ids for", func(d *directory, _ *[][]byte) { d.spaces[0].Count = 1 << 31 }},
		"order":      {"range of edges", func(d *directory, _ *[][]byte) { d.blocks[first(d, kindEdges)].last = 2 << 32 }},
		"first edge": {"directory entry", func(d *directory, _ *[][]byte) { d.blocks[first(d, kindEdges)].first = 2 }},
		"last id":    {"ids out of order", func(d *directory, _ *[][]byte) { d.blocks[first(d, kindIntegers)].last++ }},
		"no feature": {"without their feature", func(d *directory, _ *[][]byte) { d.features = nil }},
		"weighted":   {`the feature "weighted"`, func(d *directory, _ *[][]byte) { d.features = append(d.features, feature{"weighted", true}) }},
		"labels":     {"labels out of order", func(d *directory, b *[][]byte) { s := (*b)[first(d, kindLabels)]; s[len(s)-3] = 'z' }},
		"degrees": {"degree of vertex 0", func(d *directory, b *[][]byte) {
			e := encoder{block: Block{kind: kindDegrees}, numbers: []uint32{2, 3, 3}}
			e.encode()
			(*b)[first(d, kindDegrees)] = e.data
		}},
		"mark": {"not in the graph", func(d *directory, _ *[][]byte) {
			b := &d.blocks[first(d, kindParallel)]
			b.first, b.last = edgeKey(Edge{3, 4}), edgeKey(Edge{3, 4})
		}},
		"gigabytes of labels": {"malformed", func(d *directory, b *[][]byte) {
			for range 500 {
				d.blocks = append(d.blocks, Block{kind: kindLabels, count: 1, text: maxBlockText}, Block{kind: kindDegrees, count: 1})
				*b = append(*b, nil, []byte{0, 0, 0})
			}
			d.vertices, d.spaces[1].Count = d.vertices+500, d.spaces[1].Count+500
		}},
	} {
		data := forge(smallFile(t), c.change)
		var err error
		allocated := allocatedBy(func() {
			_, err = decode(data)
			err = cmp.Or(err, check(data))
		})
		if !isRefusal(err) || !strings.Contains(err.Error(), c.message) || allocated > 5*maxBlockText {
			t.Errorf("%s: %v, after allocating %d bytes", name, err, allocated)
		}
	}
}

func TestFilesOfLaterReleases(t *testing.T) {
	data := forge(version1(t), func(d *directory, blocks *[][]byte) {
		d.features = append(d.features, feature{name: "weights"})
		d.blocks, *blocks = slices.Insert(d.blocks, 0, Block{kind: 77, codec: 3}), slices.Insert(*blocks, 0, []byte("new"))
	})
	requireContent(t, data, everyFeature())
	data[headerSize]++
	if err := check(data); !errors.Is(err, ErrChecksum) {
		t.Errorf("damage in a block of unknown kind: %v", err)
	}
	data[len(magic)] = 2
	if err := check(data); !errors.Is(err, ErrUnsupported) || !strings.Contains(err.Error(), "version 2") {
		t.Errorf("version 2: %v", err)
	}
}

// holedFile reads as the header, a hole, and a tail.
type holedFile struct {
	tail  []byte
	start int64
}

func (h holedFile) ReadAt(p []byte, offset int64) (int, error) {
	if offset < h.start {
		return bytes.NewReader(header()).ReadAt(p, offset)
	}
	return bytes.NewReader(h.tail).ReadAt(p, offset-h.start)
}

func TestCountsAndOffsetsPast32Bits(t *testing.T) {
	const fullBlocks = 1 << 16
	d := directory{vertices: MaxVertices, spaces: []Space{{Count: MaxVertices}}}
	start := int64(headerSize)
	for u := range uint32(fullBlocks) {
		edges := Block{kind: kindEdges, size: 100_000, count: maxBlockItems, first: edgeKey(Edge{u, 1 << 20}), last: edgeKey(Edge{u, 1 << 30})}
		d.blocks = append(d.blocks, edges, Block{kind: kindDegrees, count: min(maxBlockItems, MaxVertices-u*maxBlockItems)})
		start += int64(edges.size)
	}
	var want []Edge
	for v := uint32(MaxVertices - 20); v < MaxVertices; v++ {
		want = append(want, Edge{1<<31 + v/4%1000, v})
	}
	want = append([]Edge{{1 << 31, 1<<31 + 1}}, want...)
	e := encoder{edges: want, block: Block{kind: kindEdges, count: uint32(len(want)), first: edgeKey(want[0]), last: edgeKey(want[len(want)-1])}}
	e.encode()
	d.blocks, d.edges = append(d.blocks, e.block), 1<<32+uint64(len(want))
	var file io.ReaderAt = holedFile{append(e.data, d.marshal()...), start}

	f, err := Open(file, start+int64(len(e.data)+len(d.marshal())))
	must(t, err)
	got, err := decodeBlocks(f, f.EdgeBlocks()[fullBlocks:])
	must(t, err)
	if start <= 1<<32 || f.Edges() != d.edges || !slices.Equal(got, want) {
		t.Errorf("%d edges; at byte %d: %v", f.Edges(), start, got)
	}
}

// FuzzFile reads a file as it is and with its checksums mended, since otherwise
// no change would get past them. What is accepted must be a graph.
func FuzzFile(f *testing.F) {
	f.Add(smallFile(f))
	f.Add(version1(f))
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, data := range [][]byte{data, forge(data, func(*directory, *[][]byte) {})} {
			var c content
			var err, checkErr error
			if allocated := allocatedBy(func() { c, err = decode(data); checkErr = check(data) }); allocated > 8*maxBlockText {
				t.Fatalf("allocated %d bytes", allocated)
			}
			if err != nil && (!isRefusal(err) || checkErr == nil) {
				t.Fatalf("%v, and by Check %v", err, checkErr)
			}
			if err == nil && NewWriter(io.Discard, c.n, WriterOptions{Threads: 1}).WriteEdges(c.edges) != nil {
				t.Fatalf("these edges were accepted: %v", c.edges)
			}
		}
	})
}
