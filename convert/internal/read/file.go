package read

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"sync/atomic"

	"github.com/sdfs-big/sdfs-big/convert/internal/formats"
	"github.com/sdfs-big/sdfs-big/convert/internal/watch"
	"github.com/sdfs-big/sdfs-big/internal/unpack"
)

// reader reads files one after another.
type reader struct {
	// blank has what all files share.
	blank  formats.File
	stdin  io.Reader
	graph  *watch.Graph
	bodies *bodies
	// done counts the input bytes.
	done atomic.Uint64
}

func (r *reader) readSources(sources []formats.Source) error {
	for _, s := range sources {
		if err := r.readSource(s); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) readSource(s formats.Source) error {
	// Cancelling ends the goroutines that read ahead.
	ctx, cancel := context.WithCancel(r.graph.Ctx)
	defer cancel()
	f := r.blank
	f.Ctx, f.Source = ctx, s
	content := r.stdin
	if s.Path == stdinPath {
		if f.Path = "standard input"; content == nil {
			content = os.Stdin
		}
	} else {
		opened, err := os.Open(s.Path)
		if err != nil {
			return inFile(s.Path, unwrapPath(err))
		}
		defer func() { _ = opened.Close() }()
		if info, err := opened.Stat(); err == nil && info.Mode().IsRegular() {
			f.Whole = io.NewSectionReader(counted{ctx: ctx, at: opened, count: &r.done}, 0, info.Size())
		}
		content = opened
	}
	if f.Content = (counted{ctx: ctx, r: content, count: &r.done}); f.Whole == nil {
		f.Content = unpack.Ahead(ctx, f.Content)
	}
	return unwrap(&f)
}

// maxWrappers allows a compressed member of a compressed archive, and one more.
const maxWrappers = 4

// unwrap peels off what is around a file, reads it, and names it in any error.
func unwrap(f *formats.File) error {
	f.Graph.Path = f.Path
	err := decompress(f)
	switch mayNest := len(f.Wrappers) < maxWrappers; {
	case err != nil:
	case mayNest && unpack.IsTar(f.Prefix):
		return readTar(f)
	case mayNest && f.IsZipOfFiles() && (!f.LacksMagic() || f.Extension() == ".zip"):
		return readZip(f)
	default:
		err = f.Read()
	}
	return inFile(f.Path, err)
}

func inFile(path string, err error) error {
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

func decompress(f *formats.File) (err error) {
	for {
		f.Prefix, f.Content, err = unpack.Peek(f.Content, unpack.PrefixBytes)
		if err != nil || unpack.Detect(f.Prefix) == unpack.None || f.LacksMagic() && (unpack.BareName(f.Path) == f.Path || len(f.Wrappers) > 0) {
			return err
		}
		if len(f.Wrappers) >= maxWrappers {
			return errors.New("it is compressed too many times over")
		}
		f.Held += unpack.Memory(f.Prefix) + unpack.AheadMemory
		if err := f.Graph.Reserve(f.Held); err != nil {
			return fmt.Errorf("decompressing %s: %w", unpack.Detect(f.Prefix), err)
		}
		plain, kind, err := unpack.Reader(f.Content)
		if err != nil {
			return err
		}
		f.Content, f.Whole, f.Wrappers = unpack.Ahead(f.Ctx, plain), nil, append(f.Wrappers, string(kind))
	}
}

// counted counts the bytes of a stream or of a file, and stops any reader of them once cancelled.
type counted struct {
	ctx   context.Context
	r     io.Reader
	at    io.ReaderAt
	count *atomic.Uint64
}

func (c counted) Read(p []byte) (n int, err error) {
	if err = c.ctx.Err(); err == nil {
		n, err = c.r.Read(p)
		c.count.Add(uint64(n))
	}
	return n, err
}

func (c counted) ReadAt(p []byte, offset int64) (n int, err error) {
	if err = c.ctx.Err(); err == nil {
		n, err = c.at.ReadAt(p, offset)
		c.count.Add(uint64(n))
	}
	return n, err
}
