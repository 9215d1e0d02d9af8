package read

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/convert/internal/formats/webgraph"
	"github.com/sdfs-big/sdfs-big/internal/hint"
	"github.com/sdfs-big/sdfs-big/internal/unpack"
)

// maxWrappers allows a compressed member of a compressed archive, and one more.
const maxWrappers = 4

// file is one input while it is read.
type file struct {
	*reader
	source
	// wrappers names the compressions and archives around it, outermost first.
	wrappers []string
	// held is the memory that they take.
	held uint64
	// regular is the file itself, if it allows random access.
	regular  *os.File
	encoding string
	text     *text
}

func (f *file) warn(format string, args ...any) {
	f.addWarning(f.path + ": " + hint.Spell(f.ctx, hint.Errorf(format, args...)).Error())
}

func (r *reader) addWarning(warning string) {
	const most = 50
	switch n := len(r.report.Warnings); {
	case n < most:
		r.report.Warnings = append(r.report.Warnings, warning)
	case n == most:
		r.report.Warnings = append(r.report.Warnings, "further warnings about single files are left out")
	}
}

func (f *file) recognised(format, title string, details ...string) {
	parts := slices.Concat([]string{title}, details, []string{f.encoding}, f.wrappers)
	parts = slices.DeleteFunc(parts, func(part string) bool { return part == "" })
	f.report.Inputs = append(f.report.Inputs, Input{Path: f.path, Format: format, Description: strings.Join(parts, ", ")})
}

// reserve announces memory beyond what Memory states.
func (f *file) reserve(bytes uint64) error { return f.sink.Reserve(f.held + bytes) }

func (r *reader) readSource(s source) error {
	// Cancelling ends the goroutines that read ahead.
	ctx, cancel := context.WithCancel(r.ctx)
	defer cancel()
	f := &file{reader: r, source: s}
	content := r.opt.Stdin
	if s.path == stdinPath {
		if f.path = "standard input"; content == nil {
			content = os.Stdin
		}
	} else {
		opened, err := os.Open(s.path)
		if err != nil {
			return fmt.Errorf("%s: %w", s.path, unwrapPath(err))
		}
		defer func() { _ = opened.Close() }()
		if info, err := opened.Stat(); err == nil && info.Mode().IsRegular() {
			f.regular = opened
		}
		content = opened
	}
	content = countingReader{ctx, content, &r.done}
	if f.regular == nil {
		content = unpack.Ahead(ctx, content)
	}
	return f.read(ctx, content)
}

// read peels off what is around a file, reads it, and names it in any error.
func (f *file) read(ctx context.Context, content io.Reader) error {
	f.sink.path = f.path
	prefix, content, err := f.decompress(ctx, content)
	if err == nil && unpack.IsTar(prefix) && len(f.wrappers) < maxWrappers {
		return f.readArchive(ctx, content)
	}
	if err == nil {
		err = f.readContent(prefix, content)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", f.path, err)
	}
	return nil
}

func (f *file) decompress(ctx context.Context, content io.Reader) ([]byte, io.Reader, error) {
	// Binary formats without a magic number can start like a compressed stream.
	isBare := f.properties != nil || f.opt.format() == formatU32 || f.opt.format() == formatU64
	for {
		prefix, whole, err := unpack.Peek(content, unpack.PrefixBytes)
		if err != nil || unpack.Detect(prefix) == unpack.None || isBare && (bareName(f.path) == f.path || len(f.wrappers) > 0) {
			return prefix, whole, err
		}
		if len(f.wrappers) >= maxWrappers {
			return nil, nil, errors.New("it is compressed too many times over")
		}
		f.held += unpack.Memory(prefix) + unpack.AheadMemory
		if err := f.reserve(0); err != nil {
			return nil, nil, fmt.Errorf("decompressing %s: %w", unpack.Detect(prefix), err)
		}
		plain, kind, err := unpack.Reader(whole)
		if err != nil {
			return nil, nil, err
		}
		f.wrappers, f.regular = append(f.wrappers, string(kind)), nil
		content = unpack.Ahead(ctx, plain)
	}
}

func (f *file) readContent(prefix []byte, content io.Reader) error {
	if binfmt.Is(prefix) {
		return f.readGraph()
	}
	if found := f.binaryFormat(prefix); found.readBytes != nil && !f.isVertexList {
		if err := cmp.Or(f.opt.checkApplies(found), f.joinFormat(found.name)); err != nil {
			return err
		}
		return found.readBytes(f, content)
	}
	if err := checkMagic(prefix); err != nil {
		return err
	}
	if len(bytes.TrimSpace(prefix)) == 0 && len(prefix) < unpack.PrefixBytes {
		f.warn("the file is empty")
	}
	return f.readText(content)
}

// binaryFormat returns the format that was asked for, or else the one that the
// names or the first bytes show.
func (f *file) binaryFormat(prefix []byte) format {
	name := f.opt.Format
	if f.properties != nil {
		name = formatWebGraph
	}
	if asked, ok := formatNamed(name); ok {
		return asked
	}
	for _, known := range allFormats() {
		if known.hasMagic != nil && known.hasMagic(prefix) {
			return known
		}
	}
	return format{}
}

func (f *file) readWebGraph(content io.Reader) error {
	if f.properties == nil {
		return errors.New("a WebGraph cannot be read from an archive: unpack it first")
	}
	f.recognised(formatWebGraph, "WebGraph BV")
	f.report.Inputs = append(f.report.Inputs, Input{Path: f.sibling(".properties"), Format: formatWebGraph, Description: "WebGraph properties"})
	return webgraph.Read(f.ctx, content, *f.properties, f.sink)
}
