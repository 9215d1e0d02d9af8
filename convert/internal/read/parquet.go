package read

import (
	"bytes"
	"fmt"
	"io"
	"sync/atomic"

	"github.com/sdfs-big/sdfs-big/convert/internal/columns"
	"github.com/sdfs-big/sdfs-big/convert/internal/parquetfile"
	"github.com/sdfs-big/sdfs-big/internal/atomicfile"
)

// isParquet looks past the magic, since PAR1 is also the name of a gene. What
// follows it is Thrift, which starts with a control character or is not text.
func isParquet(prefix []byte) bool {
	rest, ok := bytes.CutPrefix(prefix, []byte(parquetfile.Magic))
	return ok && bytes.ContainsFunc(rest, func(r rune) bool { return r < '\t' || r == 0x15 })
}

// readParquet needs random access, so it copies a stream to a scratch file.
func (f *file) readParquet(content io.Reader) error {
	if f.regular != nil {
		info, err := f.regular.Stat()
		if err != nil {
			return err
		}
		return f.readParquetAt(countingReaderAt{f.regular, &f.done}, info.Size())
	}
	scratch, err := atomicfile.Scratch(f.opt.TempDir)
	if err != nil {
		return err
	}
	defer func() { _ = scratch.Close() }()
	size, err := io.Copy(scratch, content)
	if err != nil {
		return err
	}
	return f.readParquetAt(scratch, size)
}

func (f *file) readParquetAt(content io.ReaderAt, size int64) error {
	return parquetfile.Read(f.ctx, content, size, func(names []string) (parquetfile.Columns, error) {
		choice, err := columns.Pick(names, f.opt.Columns)
		if err != nil {
			return parquetfile.Columns{}, err
		}
		if f.opt.Bipartite && choice.Spaces == [2]string{} {
			choice.Spaces = leftAndRight
		}
		from, to := choice.Index[0], choice.Index[1]
		f.recognised(formatParquet, "Parquet", fmt.Sprintf("columns %.40q and %.40q", names[from], names[to]))
		return parquetfile.Columns{From: from, To: to, Spaces: choice.Spaces}, nil
	}, f.sink)
}

type countingReaderAt struct {
	r     io.ReaderAt
	count *atomic.Uint64
}

func (c countingReaderAt) ReadAt(p []byte, offset int64) (int, error) {
	n, err := c.r.ReadAt(p, offset)
	c.count.Add(uint64(n))
	return n, err
}
