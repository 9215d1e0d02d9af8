// Package unpack recognises compressed streams and archives by their first
// bytes, whatever the file is called, and opens them as streams.
package unpack

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"

	"github.com/sdfs-big/sdfs-big/internal/atomicfile"
)

// Compression is the name of a compressed format. It is empty for none.
type Compression string

// The compressions that Reader undoes.
const (
	None  Compression = ""
	Gzip  Compression = "gzip"
	Zstd  Compression = "zstd"
	Bzip2 Compression = "bzip2"
	XZ    Compression = "xz"
)

// PrefixBytes is how much of a stream Detect, IsTar and Memory look at.
const PrefixBytes = 512

const (
	bufferBytes = 64 << 10
	// maxWindow is the most that zstd --long can ask for.
	maxWindow = 1 << 31
)

// Detect returns the compression of the stream that starts with prefix.
func Detect(prefix []byte) Compression {
	has := func(magic string) bool { return bytes.HasPrefix(prefix, []byte(magic)) }
	switch {
	case has("\x1f\x8b\x08"):
		return Gzip
	case has("\x28\xb5\x2f\xfd"), isSkippableFrame(prefix):
		return Zstd
	case has("\xfd7zXZ\x00"):
		return XZ
	case has("BZh") && len(prefix) >= 10:
		// "BZh" could start a label, so the magic of a block or of the end must follow.
		if next := string(prefix[4:10]); next == "1AY&SY" || next == "\x17\x72\x45\x38\x50\x90" {
			return Bzip2
		}
	}
	return None
}

// isSkippableFrame recognises the frame with which pzstd starts its files.
func isSkippableFrame(prefix []byte) bool {
	return len(prefix) >= 4 && prefix[0]&0xf0 == 0x50 && string(prefix[1:4]) == "\x2a\x4d\x18"
}

// Extensions are the usual ones of compressed files.
var Extensions = []string{".gz", ".zst", ".bz2", ".xz", ".gzip", ".zstd"}

// BareName returns a path without the extension of a compression.
func BareName(name string) string {
	if extension := path.Ext(name); slices.Contains(Extensions, strings.ToLower(extension)) {
		return strings.TrimSuffix(name, extension)
	}
	return name
}

// IsTar reports whether prefix starts a tar archive.
func IsTar(prefix []byte) bool {
	if len(prefix) < 265 {
		return false
	}
	magic := string(prefix[257:265])
	return magic == "ustar\x0000" || magic == "ustar  \x00"
}

// Peek returns up to n first bytes of r, and a reader of the whole of r.
func Peek(r io.Reader, n int) ([]byte, io.Reader, error) {
	prefix := make([]byte, n)
	got, err := Fill(r, prefix)
	prefix = prefix[:got]
	switch {
	case errors.Is(err, io.EOF):
		return prefix, bytes.NewReader(prefix), nil
	case err != nil:
		return nil, nil, err
	}
	return prefix, io.MultiReader(bytes.NewReader(prefix), r), nil
}

// InPlace calls read with a file in random access. That is whole, or if it is nil,
// a scratch copy of content in tempDir.
func InPlace(whole *io.SectionReader, content io.Reader, tempDir string, read func(*io.SectionReader) error) error {
	if whole != nil {
		return read(whole)
	}
	scratch, err := atomicfile.Scratch(tempDir)
	if err != nil {
		return err
	}
	defer func() { _ = scratch.Close() }()
	size, err := io.Copy(scratch, content)
	if err != nil {
		return err
	}
	return read(io.NewSectionReader(scratch, 0, size))
}

// Fill reads until buf is full or r returns an error, io.EOF included. Unlike
// io.ReadFull, it keeps the end of a stream distinct from a stream cut short.
func Fill(r io.Reader, buf []byte) (n int, err error) {
	for n < len(buf) && err == nil {
		var got int
		got, err = r.Read(buf[n:])
		n += got
	}
	return n, err
}

// Reader returns the content of r, decompressed if it is compressed. Streams
// that were concatenated are read as one. Reading a stream that is cut off,
// damaged or of an unsupported kind gives an error that says which. The reader
// needs no closing.
func Reader(r io.Reader) (io.Reader, Compression, error) {
	prefix, r, err := Peek(r, PrefixBytes)
	if err != nil {
		return nil, None, err
	}
	kind := Detect(prefix)
	if kind == None {
		return r, None, nil
	}
	s := &stream{kind: kind, source: source{r: r}}
	buffered := bufio.NewReaderSize(&s.source, bufferBytes)
	switch kind {
	case Gzip:
		s.content, err = newGzipMembers(buffered)
	case Zstd:
		// With a concurrency of one the decoder starts no goroutine.
		s.content, err = zstd.NewReader(buffered, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
	case XZ:
		s.content, err = xz.NewReader(buffered)
	default:
		s.content = newBzip2Members(buffered)
	}
	if err != nil {
		return nil, kind, s.explain(err)
	}
	return s, kind, nil
}

// source remembers how the compressed bytes ended.
type source struct {
	r    io.Reader
	err  error
	tail []byte // the last bytes that were not zero padding
}

func (s *source) Read(p []byte) (int, error) {
	n, err := s.r.Read(p)
	if data := bytes.TrimRight(p[:n], "\x00"); len(data) > 0 {
		s.tail = append(s.tail[max(0, len(s.tail)-1):], data[max(0, len(data)-2):]...)
	}
	s.err = err
	return n, err
}

type stream struct {
	kind    Compression
	source  source
	content io.Reader
}

func (s *stream) Read(p []byte) (int, error) {
	n, err := s.content.Read(p)
	if errors.Is(err, io.EOF) {
		// The xz library takes a cut between two blocks for the end.
		if s.kind != XZ || bytes.HasSuffix(s.source.tail, []byte("YZ")) {
			return n, io.EOF
		}
	}
	if err != nil {
		err = s.explain(err)
	}
	return n, err
}

func (s *stream) explain(err error) error {
	switch {
	case s.source.err != nil && !errors.Is(s.source.err, io.EOF):
		return s.source.err
	case errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, io.EOF):
		return fmt.Errorf("the %s stream is cut off: %w", s.kind, io.ErrUnexpectedEOF)
	case errors.Is(err, errNoEndMarker):
		return fmt.Errorf("the %s stream is cut off: %w", s.kind, err)
	}
	for _, u := range unsupported {
		if strings.Contains(err.Error(), u.message) {
			return fmt.Errorf("the %s stream %s, which is not supported: pipe it through %s", s.kind, u.feature, u.command)
		}
	}
	return fmt.Errorf("the %s stream is damaged or cut off: %w", s.kind, err)
}

// unsupported lists the libraries' messages for valid streams that they cannot read.
var unsupported = []struct{ message, feature, command string }{
	{"xz: unsupported filter count", "has a filter such as BCJ or delta", "xz -dc"},
	{zstd.ErrUnknownDictionary.Error(), "needs a dictionary", "zstd -dc -D DICTIONARY"},
	{"deprecated randomized files", "has the randomised blocks of old versions", "bzip2 -dc"},
}
