package unpack

import (
	"encoding/binary"

	"github.com/klauspost/compress/zstd"
)

// usualWindow is the window of xz -6 and zstd -19, assumed when none is found.
const usualWindow = 8 << 20

// Memory returns the bytes that Reader needs for the stream that starts with
// prefix. Most of them are the window that the compressor chose.
func Memory(prefix []byte) uint64 {
	const tables = 1 << 20
	switch Detect(prefix) {
	case Gzip:
		return tables
	case Bzip2:
		return tables + 4*900_000
	case XZ:
		// Each block gets a new window, so the last one may still be garbage.
		return tables + 2*max(xzWindow(prefix), usualWindow)
	case Zstd:
		var header zstd.Header
		if header.Decode(prefix) != nil || header.Skippable {
			return 3*tables + usualWindow
		}
		if header.SingleSegment {
			header.WindowSize = header.FrameContentSize
		}
		return 3*tables + min(header.WindowSize, maxWindow)
	}
	return 0
}

// xzWindow reads the dictionary size from the header of the first block.
func xzWindow(prefix []byte) uint64 {
	const flagsAt, lzma2 = 13, 0x21
	if len(prefix) <= flagsAt {
		return 0
	}
	rest := prefix[flagsAt+1:]
	for _, sizePresent := range []byte{0x40, 0x80} {
		if prefix[flagsAt]&sizePresent != 0 {
			_, n := binary.Uvarint(rest)
			rest = rest[max(n, 0):]
		}
	}
	if len(rest) < 3 || rest[0] != lzma2 || rest[2] > 40 {
		return 0
	}
	return uint64(2|rest[2]&1) << (rest[2]/2 + 11)
}
