package stop

import "syscall"

var names = map[syscall.Signal]string{
	syscall.SIGINT:  "Ctrl-C",
	syscall.SIGTERM: "a request to close",
}
