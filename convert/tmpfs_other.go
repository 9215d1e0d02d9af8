//go:build !linux

package convert

import "os"

func isInRAM(*os.File) bool { return false }
