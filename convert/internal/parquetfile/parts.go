package parquetfile

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// Parts lists the data files in a folder as Spark or Hive writes it, subfolders
// included, in the order of their names. Names that start with "_" or "." hold
// markers, checksums and unfinished work, and are left out.
func Parts(dir string) ([]string, error) {
	var parts []string
	// The separator makes the walk enter a folder given by a symbolic link.
	root := filepath.Clean(dir) + string(os.PathSeparator)
	err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || path == root {
			return err
		}
		name := entry.Name()
		isPartition := entry.IsDir() && strings.Contains(name, "=")
		skipped := name[0] == '.' || name[0] == '_' && !isPartition || strings.HasSuffix(name, ".crc")
		switch {
		case name == "_delta_log":
			return fmt.Errorf("%s is a Delta table, whose files include deleted rows; export it as plain Parquet", dir)
		case skipped && entry.IsDir():
			return fs.SkipDir
		case !skipped && !entry.IsDir():
			parts = append(parts, path)
		}
		return nil
	})
	if err == nil && len(parts) == 0 {
		err = fmt.Errorf("folder %s holds no data files", dir)
	}
	return parts, err
}
