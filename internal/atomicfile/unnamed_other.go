//go:build !linux

package atomicfile

import (
	"errors"
	"os"
)

var openUnnamed = func(string) (*os.File, error) { return nil, errors.ErrUnsupported }

func descriptorPath(*os.File) (string, bool) { return "", false }

func link(*os.File, string) error { return errors.ErrUnsupported }

func startFlush(*os.File, int64, int64) {}
