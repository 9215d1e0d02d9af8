package scan

import (
	"testing"
	"unsafe"

	"github.com/edsrzf/mmap-go"
	"golang.org/x/sys/unix"

	"github.com/sdfs-big/sdfs-big/core"
)

func TestNetworkFileSystemsAreKnown(t *testing.T) {
	for magic, want := range map[uint32]bool{
		0x6969: true, 0x0BD00BD0: true, 0x47504653: true, 0x00C36400: true, 0x19830326: true, 0x65735546: true,
		unix.TMPFS_MAGIC: false, unix.EXT4_SUPER_MAGIC: false, unix.XFS_SUPER_MAGIC: false,
	} {
		if isNetworkType(magic) != want {
			t.Errorf("%#x: want %v", magic, want)
		}
	}
}

func cachedShare(t *testing.T, g *Graph) float64 {
	mapped, err := mmap.Map(g.file, mmap.RDONLY, 0)
	must(t, err)
	defer func() { must(t, mapped.Unmap()) }()
	pages := make([]byte, (len(mapped)+unix.Getpagesize()-1)/unix.Getpagesize())
	if _, _, errno := unix.Syscall(unix.SYS_MINCORE, uintptr(unsafe.Pointer(&mapped[0])), uintptr(len(mapped)), uintptr(unsafe.Pointer(&pages[0]))); errno != 0 {
		t.Fatal(errno)
	}
	cached := 0
	for _, page := range pages {
		cached += int(page & 1)
	}
	return float64(cached) / float64(len(pages))
}

func TestDropCacheEvictsBehindThePass(t *testing.T) {
	_, data := large()
	for _, mode := range []IO{Mmap, Read} {
		g := open(t, data, Options{IO: mode, DropCache: true, Threads: 2})
		must(t, g.file.Sync())
		if dropCache(g.file, 0, 0); cachedShare(t, g) > 0.1 {
			t.Skip("this file system keeps its pages")
		}
		var atEnd float64
		must(t, g.ScanBlocks(t.Context(), core.Pass{Visit: func(_ []core.Edge, position uint64) error {
			if position == g.Edges() {
				atEnd = cachedShare(t, g)
			}
			return nil
		}}))
		if after := cachedShare(t, g); atEnd > 0.7 || after > 0.2 {
			t.Errorf("%s: %.2f of the file is cached at the last batch, and %.2f afterwards", mode, atEnd, after)
		}
	}
}
