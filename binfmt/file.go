package binfmt

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
)

// File is an open graph file. It holds the directory, 48 bytes per block, and
// is safe for concurrent use.
type File struct {
	r           io.ReaderAt
	size        int64
	fingerprint uint64
	directory   // with its blocks grouped by kind
}

// Open reads and checks the directory of the size bytes in r. It refuses a
// directed graph with ErrDirected.
func Open(r io.ReaderAt, size int64) (*File, error) {
	f, err := OpenAny(r, size)
	if err == nil && f.directed {
		return nil, ErrDirected
	}
	return f, err
}

// OpenAny is Open for a caller that asks [File.Directed] what the edges mean.
func OpenAny(r io.ReaderAt, size int64) (*File, error) {
	start, checksum, err := findDirectory(r, size)
	if err != nil {
		return nil, err
	}
	d, err := readDirectory(r, start, size-trailerSize)
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(d.blocks, func(a, b Block) int { return cmp.Compare(a.kind, b.kind) })
	f := &File{r: r, size: size, fingerprint: checksum, directory: *d}
	if err := f.validate(); err != nil {
		return nil, &CorruptError{start, err}
	}
	return f, nil
}

// Vertices returns n.
func (f *File) Vertices() uint32 { return f.vertices }

// Edges returns m.
func (f *File) Edges() uint64 { return f.edges }

// Directed reports whether each edge is an arc from U to V.
func (f *File) Directed() bool { return f.directed }

// Loops returns how many loops were dropped from a directed graph. An undirected
// file does not record them.
func (f *File) Loops() uint64 { return f.loops }

// Size returns the file's size in bytes.
func (f *File) Size() int64 { return f.size }

// Fingerprint is a hash of the whole file, known without reading its blocks.
func (f *File) Fingerprint() uint64 { return f.fingerprint }

// Spaces lists the id spaces in the order of their vertices.
func (f *File) Spaces() []Space { return slices.Clone(f.spaces) }

// EdgeBlocks lists the blocks of edges in order. The caller must not change it.
func (f *File) EdgeBlocks() []Block { return f.blocksOf(kindEdges) }

// ParallelBlocks lists the blocks of the edges that are marked parallel, and
// reports whether the file records such marks at all.
func (f *File) ParallelBlocks() (blocks []Block, recorded bool) {
	return f.blocksOf(kindParallel), slices.ContainsFunc(f.features, func(ft feature) bool { return ft.name == featureParallel })
}

func (f *File) knows(kind blockKind) bool {
	return kind >= kindEdges && kind <= kindLabels || kind == kindInDegrees && f.directed
}

func (f *File) blocksOf(kind blockKind) []Block {
	byKind := func(b Block, k blockKind) int { return cmp.Compare(b.kind, k) }
	from, _ := slices.BinarySearchFunc(f.blocks, kind, byKind)
	to, _ := slices.BinarySearchFunc(f.blocks, kind+1, byKind)
	return f.blocks[from:to:to]
}

func countItems(blocks []Block) (items uint64) {
	for i := range blocks {
		items += uint64(blocks[i].count)
	}
	return items
}

// validate checks all that can be checked without reading a block.
func (f *File) validate() error {
	for i := range f.blocks {
		if b := &f.blocks[i]; f.knows(b.kind) && !b.withinLimits() {
			return fmt.Errorf("the block at byte %d has an impossible size or codec", b.offset)
		}
	}
	if listed := countItems(f.EdgeBlocks()); listed != f.edges {
		return fmt.Errorf("the blocks hold %d edges, not %d", listed, f.edges)
	}
	for _, kind := range f.degreeKinds() {
		if listed := countItems(f.blocksOf(kind)); listed != uint64(f.vertices) {
			return fmt.Errorf("the blocks hold %d degrees for %d vertices", listed, f.vertices)
		}
	}
	marks, recorded := f.ParallelBlocks()
	if len(marks) > 0 && !recorded {
		return errors.New("parallel-edge marks without their feature")
	}
	return cmp.Or(f.validateOrder(f.EdgeBlocks()), f.validateOrder(marks), f.validateIDs())
}

func (b *Block) withinLimits() bool {
	return b.count >= 1 && b.count <= maxBlockItems && b.text <= maxBlockText && b.codec == 0 &&
		(b.text == 0 || b.kind == kindLabels) && b.size <= blockAllowance+maxItemBytes*b.count+b.text
}

func (f *File) validateOrder(blocks []Block) error {
	var previous uint64
	for i := range blocks {
		b := &blocks[i]
		if first, last := b.Range(); b.first <= previous || b.last < b.first || last >= f.vertices || last-first >= maxBlockRows {
			return fmt.Errorf("the block at byte %d has an impossible range of edges", b.offset)
		}
		previous = b.last
	}
	return nil
}
