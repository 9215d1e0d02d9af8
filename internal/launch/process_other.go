//go:build unix && !linux

package launch

import "syscall"

func endWithLeader(*syscall.SysProcAttr) {}
