//go:build unix && !linux

package atomicfile

import "errors"

func lockOpenFile(int) error { return errors.ErrUnsupported }
