package atomicfile

import (
	"errors"
	"os"
	"strconv"

	"golang.org/x/sys/unix"
)

// openUnnamed is a variable so that tests can take the path that NFS takes.
var openUnnamed = func(dir string) (*os.File, error) {
	file, err := os.OpenFile(dir, os.O_RDWR|unix.O_TMPFILE, 0o666)
	if err != nil {
		return nil, err
	}
	if _, ok := descriptorPath(file); !ok {
		_ = file.Close()
		return nil, errors.ErrUnsupported
	}
	return file, nil
}

func descriptorPath(file *os.File) (string, bool) {
	path := "/proc/self/fd/" + strconv.Itoa(int(file.Fd()))
	_, err := os.Stat(path)
	return path, err == nil
}

func link(file *os.File, name string) error {
	path, _ := descriptorPath(file)
	return unix.Linkat(unix.AT_FDCWD, path, unix.AT_FDCWD, name, unix.AT_SYMLINK_FOLLOW)
}

func startFlush(file *os.File, offset, length int64) {
	// Only a hint: the sync that follows reports any failure.
	_ = unix.SyncFileRange(int(file.Fd()), offset, length, unix.SYNC_FILE_RANGE_WRITE)
}
