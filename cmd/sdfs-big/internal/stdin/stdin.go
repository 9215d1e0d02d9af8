// Package stdin looks at the start of standard input without using it up.
package stdin

import (
	"bytes"
	"io"
	"os"
)

// Peek returns the first n bytes of standard input, or all of it if it is
// shorter, and leaves os.Stdin to yield them again. A pipe has to be relayed
// through another, whose reader takes a failure for the end of the input: so ask
// readErr once that end is reached.
func Peek(n int) (prefix []byte, readErr func() error, err error) {
	original := os.Stdin
	prefix, err = io.ReadAll(io.LimitReader(original, int64(n)))
	if err != nil {
		return nil, nil, err
	}
	failure := make(chan error, 1)
	readErr = func() error {
		select {
		case err := <-failure:
			return err
		default:
			return nil
		}
	}
	if info, err := original.Stat(); err == nil && info.Mode().IsRegular() {
		_, err = original.Seek(-int64(len(prefix)), io.SeekCurrent)
		return prefix, readErr, err
	}
	reader, writer, err := os.Pipe()
	if err != nil {
		return nil, nil, err
	}
	os.Stdin = reader
	go func() {
		defer writer.Close()
		_, err := io.Copy(writer, io.MultiReader(bytes.NewReader(prefix), original))
		failure <- err
	}()
	return prefix, readErr, nil
}
