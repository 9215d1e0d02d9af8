//go:build !linux

package scan

import "os"

func prefetch(*os.File, int64, int64) {}

func dropCache(*os.File, int64, int64) {}

func adviseSequential([]byte) {}

func onNetwork(*os.File) bool { return false }
