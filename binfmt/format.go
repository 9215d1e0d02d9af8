package binfmt

import (
	"bytes"
	"errors"
	"fmt"
)

// Edge is an undirected edge between two vertices numbered from 0. In a directed
// file it is an arc from U to V.
type Edge = struct{ U, V uint32 }

const (
	// Version is the version of the format that this package writes.
	Version = 1
	// MaxVertices is the most vertices a file can hold.
	MaxVertices = 1<<32 - 2
	// MaxLabel is the length in bytes of the longest label a file can hold.
	MaxLabel = 1 << 24
)

const (
	magic       = "SDFSBIG\x00"
	headerSize  = 12 // magic, version
	trailerSize = 24 // directory size, checksum, magic
	entrySize   = 40

	maxBlockItems = 1 << 16
	maxBlockRows  = 1 << 16
	maxBlockText  = MaxLabel
	maxName       = 1<<16 - 1
	maxSpaces     = 1<<16 - 1

	// These bound a block's stored size, with room to spare.
	maxItemBytes   = 32
	blockAllowance = 8 * maxBlockRows

	featureParallel = "parallel-edges"
	featureDirected = "directed"
)

// blockKind says what a block holds. A reader passes over kinds it does not
// know: one that changes the graph's meaning comes with a required feature.
type blockKind uint16

const (
	kindEdges blockKind = iota + 1
	kindParallel
	kindDegrees // out-degrees, in a directed file
	kindIntegers
	kindLabels
	kindInDegrees // only in a directed file
)

// Block is the directory's entry for a part of the file that decodes alone.
type Block struct {
	offset      int64
	first, last uint64 // edge keys or integer ids
	checksum    uint64
	size        uint32
	count       uint32
	text        uint32 // bytes of labels
	kind        blockKind
	codec       uint16
}

// Edges returns the number of edges in the block.
func (b *Block) Edges() int { return int(b.count) }

// Range returns the U of the block's first edge and of its last.
func (b *Block) Range() (first, last uint32) { return uint32(b.first >> 32), uint32(b.last >> 32) }

// edgeKey orders edges by U, then V.
func edgeKey(e Edge) uint64 { return uint64(e.U)<<32 | uint64(e.V) }

// Is reports whether a file that starts with prefix is a graph file. It needs
// the first 8 bytes.
func Is(prefix []byte) bool { return bytes.HasPrefix(prefix, []byte(magic)) }

var (
	// ErrNotGraph is returned for a file that does not start like a graph file.
	ErrNotGraph = errors.New("not an sdfs-big graph file")
	// ErrUnsupported is returned, wrapped, for a version or a required feature
	// that only a later release knows.
	ErrUnsupported = errors.New("the graph file needs a newer sdfs-big")
	// ErrDirected is returned, wrapped, when a directed file is given to code
	// that expects undirected edges.
	ErrDirected = errors.New("the graph is directed, and an undirected one is needed")
	// ErrUndirected is the reverse of ErrDirected.
	ErrUndirected = errors.New("the graph is undirected, and a directed one is needed")
	// ErrTruncated is the cause in a CorruptError when the file's end is missing.
	ErrTruncated = errors.New("the file is cut off, or its end is overwritten")
	// ErrChecksum is the cause in a CorruptError when bytes have changed.
	ErrChecksum = errors.New("checksum mismatch")
)

// CorruptError reports damage in the part of the file that starts at Offset.
type CorruptError struct {
	Offset int64
	Err    error
}

func (e *CorruptError) Error() string {
	return fmt.Sprintf("damaged graph file at byte %d: %v", e.Offset, e.Err)
}

func (e *CorruptError) Unwrap() error { return e.Err }

func corruptf(offset int64, format string, args ...any) error {
	return &CorruptError{Offset: offset, Err: fmt.Errorf(format, args...)}
}
