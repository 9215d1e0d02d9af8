package binfmt

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/cespare/xxhash/v2"
)

var le = binary.LittleEndian

// directory describes the graph and lists the blocks in file order.
type directory struct {
	vertices uint32
	edges    uint64
	directed bool
	loops    uint64 // recorded only if directed
	features []feature
	spaces   []Space
	blocks   []Block
}

// feature is a flag that carries its name, so that a reader which does not
// know it can still say what it lacks.
type feature struct {
	name     string
	required bool
}

func header() []byte { return le.AppendUint32([]byte(magic), Version) }

func appendName(dst []byte, name string) []byte {
	return append(le.AppendUint16(dst, uint16(len(name))), name...)
}

// marshal returns the end of the file: the directory and the trailer.
func (d *directory) marshal() []byte {
	out := make([]byte, 0, 256+entrySize*len(d.blocks))
	out = le.AppendUint64(out, uint64(d.vertices))
	out = le.AppendUint64(out, d.edges)
	out = le.AppendUint16(out, uint16(len(d.features)))
	for _, f := range d.features {
		flags := byte(0)
		if f.required {
			flags = 1
		}
		out = appendName(append(out, flags), f.name)
	}
	out = le.AppendUint16(out, uint16(len(d.spaces)))
	for _, s := range d.spaces {
		out = le.AppendUint32(append(out, byte(s.Kind)), s.Count)
		out = appendName(le.AppendUint64(out, s.First), s.Name)
	}
	out = le.AppendUint64(out, uint64(len(d.blocks)))
	for _, b := range d.blocks {
		out = le.AppendUint16(le.AppendUint16(out, uint16(b.kind)), b.codec)
		out = le.AppendUint32(le.AppendUint32(le.AppendUint32(out, b.size), b.count), b.text)
		out = le.AppendUint64(le.AppendUint64(le.AppendUint64(out, b.first), b.last), b.checksum)
	}
	if d.directed {
		out = le.AppendUint64(out, d.loops)
	}
	out = le.AppendUint64(out, uint64(len(out)))
	hash := xxhash.New()
	_, _ = hash.Write(header())
	_, _ = hash.Write(out)
	return append(le.AppendUint64(out, hash.Sum64()), magic...)
}

// findDirectory checks the two ends of a file and the directory's checksum,
// which it returns with the directory's offset.
func findDirectory(r io.ReaderAt, size int64) (start int64, checksum uint64, err error) {
	head := make([]byte, max(0, min(size, headerSize)))
	if err := readFull(r, head, 0); err != nil {
		return 0, 0, err
	}
	if !Is(head) {
		return 0, 0, ErrNotGraph
	}
	if size < headerSize+trailerSize {
		return 0, 0, &CorruptError{size, ErrTruncated}
	}
	if version := le.Uint32(head[len(magic):]); version != Version {
		return 0, 0, fmt.Errorf("%w: it has format version %d, and this release reads version %d", ErrUnsupported, version, Version)
	}
	end := size - trailerSize
	tail := make([]byte, trailerSize)
	if err := readFull(r, tail, end); err != nil {
		return 0, 0, err
	}
	if !Is(tail[16:]) {
		return 0, 0, &CorruptError{size, ErrTruncated}
	}
	length := le.Uint64(tail)
	if length > uint64(end-headerSize) {
		return 0, 0, corruptf(end, "a directory of %d bytes does not fit in the file", length)
	}
	start = end - int64(length)
	// The length is not yet to be trusted, so hash without holding the bytes.
	hash := xxhash.New()
	_, _ = hash.Write(head)
	if _, err := io.Copy(hash, io.NewSectionReader(r, start, int64(length)+8)); err != nil {
		return 0, 0, fmt.Errorf("reading the directory at byte %d: %w", start, err)
	}
	if hash.Sum64() != le.Uint64(tail[8:]) {
		return 0, 0, corruptf(start, "%w in the directory", ErrChecksum)
	}
	return start, hash.Sum64(), nil
}

// readDirectory parses the bytes from start to end. Any that follow the fields
// it knows are left to later releases.
func readDirectory(r io.ReaderAt, start, end int64) (*directory, error) {
	in := fieldReader{r: bufio.NewReader(io.NewSectionReader(r, start, end-start))}
	vertices := in.number(8)
	d := &directory{vertices: uint32(vertices), edges: in.number(8)}
	for i := in.number(2); i > 0 && in.err == nil; i-- {
		required := in.number(1)&1 != 0
		f := feature{in.name(), required}
		if f.required && f.name != featureParallel && f.name != featureDirected && in.err == nil {
			return nil, fmt.Errorf("%w: it uses the feature %q", ErrUnsupported, f.name)
		}
		d.features = append(d.features, f)
		d.directed = d.directed || f == feature{featureDirected, true}
	}
	for i := in.number(2); i > 0 && in.err == nil; i-- {
		d.spaces = append(d.spaces, Space{Kind: IDKind(in.number(1)), Count: uint32(in.number(4)), First: in.number(8), Name: in.name()})
	}
	count := in.number(8)
	if vertices > MaxVertices || count > uint64(end-start)/entrySize {
		return nil, corruptf(start, "the directory claims %d vertices and %d blocks", vertices, count)
	}
	d.blocks = make([]Block, count)
	offset := int64(headerSize)
	for i := 0; i < len(d.blocks) && offset <= start; i++ {
		e := in.bytes(entrySize)
		d.blocks[i] = Block{
			offset: offset, kind: blockKind(le.Uint16(e)), codec: le.Uint16(e[2:]),
			size: le.Uint32(e[4:]), count: le.Uint32(e[8:]), text: le.Uint32(e[12:]),
			first: le.Uint64(e[16:]), last: le.Uint64(e[24:]), checksum: le.Uint64(e[32:]),
		}
		offset += int64(d.blocks[i].size)
	}
	if d.directed {
		d.loops = in.number(8)
	}
	switch {
	case errors.Is(in.err, io.EOF) || errors.Is(in.err, io.ErrUnexpectedEOF):
		return nil, corruptf(start, "the directory ends early")
	case in.err != nil:
		return nil, fmt.Errorf("reading the directory at byte %d: %w", start, in.err)
	case offset != start:
		return nil, corruptf(start, "the blocks end at byte %d, not at the directory", offset)
	}
	return d, nil
}

// fieldReader yields zeros after its first error.
type fieldReader struct {
	r   io.Reader
	buf [entrySize]byte
	err error
}

func (f *fieldReader) fill(field []byte) []byte {
	if f.err == nil {
		_, f.err = io.ReadFull(f.r, field)
	}
	return field
}

func (f *fieldReader) bytes(size int) []byte {
	clear(f.buf[:])
	return f.fill(f.buf[:size])
}

func (f *fieldReader) number(size int) uint64 { return le.Uint64(f.bytes(size)[:8]) }

func (f *fieldReader) name() string { return string(f.fill(make([]byte, f.number(2)))) }

// readFull takes a short read for what it is: the file has shrunk.
func readFull(r io.ReaderAt, p []byte, offset int64) error {
	n, err := r.ReadAt(p, offset)
	switch {
	case n == len(p):
		return nil
	case errors.Is(err, io.EOF):
		return corruptf(offset+int64(n), "%w: it shrank while being read", ErrTruncated)
	}
	return fmt.Errorf("reading at byte %d: %w", offset, err)
}
