package atomicfile

import "golang.org/x/sys/unix"

// lockOpenFile takes the fcntl lock that belongs to the open file. The older kind
// belongs to the process, and is lost when it closes any descriptor of the file.
func lockOpenFile(fd int) error {
	return unix.FcntlFlock(uintptr(fd), unix.F_OFD_SETLK, &unix.Flock_t{Type: unix.F_WRLCK})
}
