package sift

import (
	"sync/atomic"

	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/core/internal/prefetch"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
)

// MarkDirty adds vertices, some of which are members already, to a set that workers
// share. It overwrites them.
func MarkDirty(dirty bitset.Set, vertices []uint32) {
	clean := 0
	for _, v := range vertices {
		vertices[clean] = v
		clean += crew.Bit(atomic.LoadUint64(&dirty[v/64])>>(v%64)&1 == 0)
	}
	prefetch.Packed(dirty, 1).Claim(vertices[:clean])
	for _, v := range vertices[:clean] {
		dirty.AddShared(v)
	}
}
