package table

import (
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
)

// Compressor returns a writer that compresses into w. Closing it leaves w open.
func (o Options) Compressor(w io.Writer) (io.WriteCloser, error) {
	switch o.Style.Compression {
	case Gzip:
		return gzip.NewWriterLevel(w, gzip.BestSpeed)
	case Zstd:
		// One frame, since some readers stop after the first. Rows repeat only
		// their neighbours, so a small window loses nothing. The library lays
		// out its output differently for a single worker.
		return zstd.NewWriter(w, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithWindowSize(1<<17),
			zstd.WithEncoderConcurrency(max(2, o.workers())), zstd.WithConcurrentBlocks(true))
	default:
		return unclosed{w}, nil
	}
}

type unclosed struct{ io.Writer }

func (unclosed) Close() error { return nil }
