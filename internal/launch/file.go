package launch

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"sync"
	"sync/atomic"

	"github.com/cespare/xxhash/v2"

	"github.com/sdfs-big/sdfs-big/internal/fault"
)

// Every file in the work folder is a sequence of pages and a trailer. A page is
// up to pageData bytes and their checksum, so that any part of a file can be read
// and trusted alone. The checksum also covers the page's number and the file's
// seal, a random number, so no page can pass for another. The trailer is
//
//	uint64  the seal
//	uint64  the size of the content
//	uint64  the size of the note, which follows the content in the pages
//	uint64  the checksum of those three and of the file's tag
//
// The tag says what the file answers, and is not stored: a reader must know it.
// Only one binary ever reads a file, so the layout may change between releases.
const (
	pageBytes    = 16 << 10
	pageData     = pageBytes - 8
	trailerBytes = 32
	// batchPages are read or written in one system call.
	batchPages = 16

	partialSuffix = ".partial"
)

var le = binary.LittleEndian

// ErrDamaged reports a file of the work folder that is not as it was written. The
// file has been removed, so its step will make it again.
var ErrDamaged = errors.New("is missing, cut off, stale or damaged")

// traffic counts what this process has moved through the work folder.
var traffic struct{ read, written atomic.Int64 }

// File names a finished file, in a way that a plan can carry.
type File struct {
	Path       string
	Seal       uint64
	Size, Note int64
}

func (f File) storedBytes() int64 {
	data := f.Size + f.Note
	return data + 8*((data+pageData-1)/pageData)
}

func (f File) pageSum(page int64, data []byte) uint64 {
	return xxhash.Sum64(data) ^ (f.Seal + uint64(page))
}

func (f File) trailer(tag string) []byte {
	fields := le.AppendUint64(le.AppendUint64(le.AppendUint64(nil, f.Seal), uint64(f.Size)), uint64(f.Note))
	return le.AppendUint64(fields, xxhash.Sum64String(string(fields)+tag))
}

func (f File) damaged() error {
	_ = os.Remove(f.Path) // another reader may have been first
	return fmt.Errorf("%s %w", f.Path, ErrDamaged)
}

// writeFile makes a file appear whole or not at all. fill writes its content and
// returns its note. Nothing is synced, as the checksums show what a crash loses.
func writeFile(path, tag string, fill func(io.Writer) (note []byte, err error)) (File, error) {
	w := &pageWriter{File: File{Path: path, Seal: rand.Uint64()}, batch: make([]byte, 0, batchPages*pageBytes)}
	partial := fmt.Sprintf("%s.%x%s", path, w.Seal, partialSuffix)
	created, err := os.Create(partial)
	if err != nil {
		return File{}, err
	}
	w.out = fault.Wrap(created, path)
	err = w.fill(tag, fill)
	if closeErr := w.out.Close(); err == nil {
		err = closeErr // NFS may report a full disk only now
	}
	if err == nil {
		err = fault.Rename(partial, path)
	}
	if err != nil {
		_ = os.Remove(partial) // else the leader sweeps it
	}
	return w.File, err
}

type pageWriter struct {
	File
	out     *fault.File
	batch   []byte // whole pages, and then the data of an unfinished one
	written int64  // bytes of content and note
}

func (w *pageWriter) fill(tag string, fill func(io.Writer) ([]byte, error)) error {
	note, err := fill(w)
	if err != nil {
		return err
	}
	w.Size, w.Note = w.written, int64(len(note))
	if _, err := w.Write(note); err != nil {
		return err
	}
	if w.written%pageData > 0 {
		w.endPage()
	}
	w.batch = append(w.batch, w.trailer(tag)...)
	return w.flush()
}

func (w *pageWriter) Write(p []byte) (int, error) {
	for rest := p; len(rest) > 0; {
		n := min(len(rest), int(pageData-w.written%pageData))
		w.batch, rest, w.written = append(w.batch, rest[:n]...), rest[n:], w.written+int64(n)
		if w.written%pageData == 0 {
			w.endPage()
		}
		if len(w.batch) == batchPages*pageBytes {
			if err := w.flush(); err != nil {
				return 0, err
			}
		}
	}
	return len(p), nil
}

func (w *pageWriter) endPage() {
	w.batch = le.AppendUint64(w.batch, w.pageSum((w.written-1)/pageData, w.batch[len(w.batch)/pageBytes*pageBytes:]))
}

func (w *pageWriter) flush() error {
	n, err := w.out.Write(w.batch)
	traffic.written.Add(int64(n))
	w.batch = w.batch[:0]
	return err
}

// findFile checks the size and the trailer of the file at path, and returns it
// with its note. If whole is set, it checks every page too.
func findFile(path, tag string, whole bool) (f File, note []byte, err error) {
	r, err := File{Path: path}.Open()
	if err != nil {
		return File{}, nil, err
	}
	defer r.Close()
	if err := r.readTrailer(tag); err != nil {
		return File{}, nil, err
	}
	if whole {
		if _, err := io.CopyBuffer(struct{ io.Writer }{io.Discard}, r.Content(), make([]byte, batchPages*pageData)); err != nil {
			return File{}, nil, err
		}
	}
	note = make([]byte, r.Note)
	_, err = r.ReadAt(note, r.Size)
	return r.File, note, err
}

// Reader reads a File, and gives no byte that it has not checked. It is safe for
// concurrent use.
type Reader struct {
	File
	in *os.File
}

// Open opens the file.
func (f File) Open() (*Reader, error) {
	in, err := os.Open(f.Path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s %w", f.Path, ErrDamaged)
	}
	return &Reader{f, in}, err
}

// Close closes the file.
func (r *Reader) Close() { _ = r.in.Close() }

// Content reads the content from its start.
func (r *Reader) Content() *io.SectionReader { return io.NewSectionReader(r, 0, r.Size) }

func (r *Reader) readTrailer(tag string) error {
	info, err := r.in.Stat()
	if err != nil {
		return err
	}
	var trailer [trailerBytes]byte
	if err := r.readStored(trailer[:], max(0, info.Size()-trailerBytes)); err != nil {
		return err
	}
	r.Seal, r.Size, r.Note = le.Uint64(trailer[:]), int64(le.Uint64(trailer[8:])), int64(le.Uint64(trailer[16:]))
	if string(r.trailer(tag)) != string(trailer[:]) || r.storedBytes()+trailerBytes != info.Size() {
		return r.damaged()
	}
	return nil
}

func (r *Reader) readStored(p []byte, offset int64) error {
	n, err := r.in.ReadAt(p, offset)
	traffic.read.Add(int64(n))
	if errors.Is(err, io.EOF) {
		return r.damaged()
	}
	return err
}

var batches = sync.Pool{New: func() any { return new([batchPages * pageBytes]byte) }}

// ReadAt implements io.ReaderAt.
func (r *Reader) ReadAt(p []byte, offset int64) (n int, err error) {
	batch, _ := batches.Get().(*[batchPages * pageBytes]byte)
	defer batches.Put(batch)
	for end := min(offset+int64(len(p)), r.Size+r.Note); offset < end; {
		page := offset / pageData
		pages := min((end-1)/pageData+1-page, batchPages)
		stored := batch[:min(pages*pageBytes, r.storedBytes()-page*pageBytes)]
		if err := r.readStored(stored, page*pageBytes); err != nil {
			return n, err
		}
		for ; len(stored) > 0; page++ {
			size := min(len(stored), pageBytes) - 8
			if r.pageSum(page, stored[:size]) != le.Uint64(stored[size:]) {
				return n, r.damaged()
			}
			copied := copy(p[n:], stored[offset%pageData:size])
			stored, n, offset = stored[size+8:], n+copied, offset+int64(copied)
		}
	}
	if n < len(p) {
		return n, io.EOF
	}
	return n, nil
}
