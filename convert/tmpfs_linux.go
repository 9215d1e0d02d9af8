package convert

import (
	"os"

	"golang.org/x/sys/unix"
)

func isInRAM(file *os.File) bool {
	var info unix.Statfs_t
	return unix.Fstatfs(int(file.Fd()), &info) == nil && info.Type == unix.TMPFS_MAGIC
}
