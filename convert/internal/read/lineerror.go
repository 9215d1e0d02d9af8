package read

import (
	"bytes"
	"fmt"

	"github.com/sdfs-big/sdfs-big/internal/fields"
)

// lineError is a fault of one line. The caller of a reader adds the file's name.
type lineError struct {
	line    uint64
	text    string
	problem string
}

func errAt(line uint64, content []byte, format string, args ...any) *lineError {
	const shown = 120
	first, _ := fields.CutLine(content[:min(len(content), shown+1)])
	e := &lineError{line: line, text: string(bytes.TrimRight(first, " ")), problem: fmt.Sprintf(format, args...)}
	if len(first) > shown {
		e.text = string(first[:shown]) + "..."
	}
	return e
}

func (e *lineError) Error() string { return fmt.Sprintf("line %d: %q: %s", e.line, e.text, e.problem) }

func errLongLine(line uint64, content []byte) error {
	return errAt(line, content, "the row is longer than the limit of %d MiB, or a quote is never closed (see --no-quotes)", MaxLineBytes>>20)
}
