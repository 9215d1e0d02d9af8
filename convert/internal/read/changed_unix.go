//go:build unix

package read

import "golang.org/x/sys/unix"

// ChangeTime returns when a file's inode last changed, or 0 if that is unknown. It
// shows a file that cp -p, rsync or tar has replaced with one of the same size and time.
func ChangeTime(path string) int64 {
	var status unix.Stat_t
	if unix.Stat(path, &status) != nil {
		return 0
	}
	return status.Ctim.Nano()
}
