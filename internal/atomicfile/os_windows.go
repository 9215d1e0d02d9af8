package atomicfile

import (
	"io/fs"
	"os"

	"golang.org/x/sys/windows"
)

func writable(_ string, info fs.FileInfo) error {
	if info.Mode().Perm()&0o200 == 0 {
		return fs.ErrPermission
	}
	return nil
}

func openVanishing(path string) (*os.File, error) {
	return os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_EXCL|windows.O_FILE_FLAG_DELETE_ON_CLOSE, 0o600)
}

// syncDir does nothing: Windows cannot sync a folder.
func syncDir(string) error { return nil }
