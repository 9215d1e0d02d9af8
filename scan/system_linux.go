package scan

import (
	"os"

	"golang.org/x/sys/unix"
)

// Advice is only a hint, so its errors are ignored.

func prefetch(file *os.File, offset, length int64) {
	_ = unix.Fadvise(int(file.Fd()), offset, length, unix.FADV_WILLNEED)
}

func dropCache(file *os.File, offset, length int64) {
	_ = unix.Fadvise(int(file.Fd()), offset, length, unix.FADV_DONTNEED)
}

func adviseSequential(mapped []byte) { _ = unix.Madvise(mapped, unix.MADV_SEQUENTIAL) }

func onNetwork(file *os.File) bool {
	var fs unix.Statfs_t
	return unix.Fstatfs(int(file.Fd()), &fs) == nil && isNetworkType(uint32(fs.Type))
}

// isNetworkType knows the file systems on which a page fault is a round trip.
func isNetworkType(magic uint32) bool {
	const lustre, gpfs, beegfs, panfs = 0x0BD00BD0, 0x47504653, 0x19830326, 0xAAD7AAEA
	switch magic {
	case lustre, gpfs, beegfs, panfs, unix.NFS_SUPER_MAGIC, unix.CEPH_SUPER_MAGIC, unix.FUSE_SUPER_MAGIC,
		unix.CIFS_SUPER_MAGIC, unix.SMB2_SUPER_MAGIC, unix.V9FS_MAGIC, unix.AFS_SUPER_MAGIC:
		return true
	}
	return false
}
