package checkpoint

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/cespare/xxhash/v2"

	"github.com/sdfs-big/sdfs-big/internal/fault"
)

var job = Identity{"command": "run", "seed": "1"}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func open(t *testing.T, path string) *Dir {
	t.Helper()
	d, err := Open(path, job)
	must(t, err)
	t.Cleanup(d.Close)
	return d
}

func save(d *Dir, text string) error {
	return d.Save("state", func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	})
}

func load(d *Dir) (text string, err error) {
	_, err = d.Load("state", func(r io.Reader) error {
		data, err := io.ReadAll(r)
		text = string(data)
		return err
	})
	return text, err
}

// spelledOut builds a file from the format's description.
func spelledOut(version byte) []byte {
	file := []byte("SDFSCKPT" + string([]byte{version}) + "\x00\x00\x00" + "\x1c\x00\x00\x00" + `{"command":"run","seed":"1"}`)
	file = append(le.AppendUint64(file, xxhash.Sum64(file)), "payload"...)
	return le.AppendUint64(file, xxhash.Sum64(file))
}

func TestFormat(t *testing.T) {
	d := open(t, t.TempDir())
	must(t, save(d, "payload"))
	if got, err := os.ReadFile(d.Path("state")); err != nil || string(got) != string(spelledOut(1)) {
		t.Fatalf("saved %q, %v", got, err)
	}
	must(t, os.WriteFile(d.Path("state"), spelledOut(2), 0o666))
	if _, err := load(d); err == nil || !strings.Contains(err.Error(), "version 2") {
		t.Fatalf("a newer file gave %v", err)
	}
}

func TestEveryFlipAndCutIsNamedAndUnused(t *testing.T) {
	d := open(t, t.TempDir())
	for i := range spelledOut(1) {
		flipped := spelledOut(1)
		flipped[i] ^= 1 << (i % 8)
		for _, damaged := range [][]byte{flipped, spelledOut(1)[:i]} {
			must(t, os.WriteFile(d.Path("state"), damaged, 0o666))
			text, err := load(d)
			if !errors.Is(err, ErrDamaged) || !strings.Contains(err.Error(), d.Path("state")) || text != "" {
				t.Fatalf("%q: read %q, %v", damaged, text, err)
			}
		}
	}
}

func TestEveryFailedSaveKeepsAWholeState(t *testing.T) {
	d := open(t, t.TempDir())
	long := strings.Repeat("new", bufferBytes)
	for n, reached := 0, true; reached; n++ {
		must(t, save(d, "old"))
		var saveErr error
		reached = fault.FailAt(n, func() { saveErr = save(d, long) })
		text, err := load(d)
		if err != nil || (saveErr != nil) != reached || text != long && (text != "old" || !reached) {
			t.Fatalf("failure %d: saving gave %v; loading, %d bytes and %v", n, saveErr, len(text), err)
		}
	}
}

func TestFolderServesOneJob(t *testing.T) {
	path := t.TempDir()
	d := open(t, path)
	must(t, save(d, "mine"))
	if _, err := Open(path, job); !errors.Is(err, ErrBusy) {
		t.Fatalf("a second job got %v", err)
	}
	d.Close()
	for _, other := range []Identity{{"command": "run", "seed": "2"}, {"command": "run"}, {"command": "run", "seed": "1", "root": "7"}} {
		if _, err := Open(path, other); !errors.Is(err, ErrForeign) {
			t.Fatalf("%v got %v", other, err)
		}
	}
	if text, err := load(open(t, path)); text != "mine" || err != nil {
		t.Fatalf("resumed with %q, %v", text, err)
	}
}

func TestFinishRemovesOnlyOurFiles(t *testing.T) {
	path := t.TempDir()
	theirs := []string{"model.ckpt", "sdfs-big.log"}
	for _, name := range theirs {
		must(t, os.WriteFile(filepath.Join(path, name), nil, 0o666))
	}
	d := open(t, path)
	data, err := d.Data("runs")
	must(t, err)
	must(t, errors.Join(data.Close(), save(d, "state"), d.Finish()))
	entries, err := os.ReadDir(path)
	if err != nil || len(entries) != 2 || entries[0].Name() != theirs[0] || entries[1].Name() != theirs[1] {
		t.Fatalf("left %v, %v", entries, err)
	}
}
