//go:build !unix

package read

// ChangeTime returns 0, as this system does not tell when a file's inode last changed.
func ChangeTime(string) int64 { return 0 }
