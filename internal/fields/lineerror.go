package fields

import (
	"bytes"
	"fmt"

	"github.com/sdfs-big/sdfs-big/internal/hint"
)

// LineError is a fault of one line. The caller of a reader adds the file's name.
type LineError struct {
	Line uint64
	// Text is the start of the line.
	Text    string
	Problem error
}

// ErrorAt describes the first line of content. The wording may name flags.
func ErrorAt(line uint64, content []byte, wording string, args ...any) *LineError {
	const shown = 120
	for i, arg := range args {
		if view, isBytes := arg.([]byte); isBytes {
			args[i] = string(view) // the reader will reuse its buffer
		}
	}
	first, _ := CutLine(content[:min(len(content), shown+1)])
	e := &LineError{Line: line, Text: string(bytes.TrimRight(first, " ")), Problem: hint.Errorf(wording, args...)}
	if len(first) > shown {
		e.Text = string(first[:shown]) + "..."
	}
	return e
}

func (e *LineError) Error() string { return fmt.Sprintf("line %d: %q: %v", e.Line, e.Text, e.Problem) }
func (e *LineError) Unwrap() error { return e.Problem }
