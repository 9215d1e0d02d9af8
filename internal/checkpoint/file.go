package checkpoint

import (
	"bufio"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/sdfs-big/sdfs-big/internal/atomicfile"
)

// A saved file, with integers in little-endian order:
//
//	8 bytes  "SDFSCKPT"
//	uint32   version
//	uint32   length of the identity
//	         the identity, a JSON object of strings
//	uint64   xxhash64 of all the above
//	         the caller's bytes
//	uint64   xxhash64 of all the above
//
// The header keeps this shape in every version, so that damage can be told from
// a newer release's file.
const (
	magic       = "SDFSCKPT"
	version     = 1
	fixedBytes  = len(magic) + 8
	sumBytes    = 8
	maxIdentity = 64 << 20
	bufferBytes = 256 << 10
)

var le = binary.LittleEndian

// Save replaces what is saved as name with what write produces. After an error
// or a kill, the old state or the new one is there, whole.
func (d *Dir) Save(name string, write func(io.Writer) error) error {
	identity, err := json.Marshal(d.identity)
	if err != nil {
		return err
	}
	header := le.AppendUint32(le.AppendUint32([]byte(magic), version), uint32(len(identity)))
	header = append(header, identity...)
	header = le.AppendUint64(header, xxhash.Sum64(header))
	return atomicfile.Write(d.Path(name), func(file *atomicfile.File) error {
		sum := xxhash.New()
		buffered := bufio.NewWriterSize(file, bufferBytes)
		w := io.MultiWriter(buffered, sum)
		if _, err := w.Write(header); err != nil {
			return err
		}
		if err := write(w); err != nil {
			return err
		}
		if _, err := buffered.Write(le.AppendUint64(nil, sum.Sum64())); err != nil {
			return err
		}
		return buffered.Flush()
	})
}

// Load calls read with what was last saved as name, and reports whether anything
// was. The whole file is checked first, so read never sees damaged bytes.
func (d *Dir) Load(name string, read func(io.Reader) error) (found bool, err error) {
	file, err := os.Open(d.Path(name))
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	}
	if err != nil {
		return false, err
	}
	defer func() { _ = file.Close() }()
	start, err := d.readHeader(file)
	if err != nil {
		return true, err
	}
	end, err := checkBody(file, start)
	if err != nil {
		return true, err
	}
	if err := read(bufio.NewReaderSize(io.NewSectionReader(file, start, end-start), bufferBytes)); err != nil {
		return true, fmt.Errorf("checkpoint %s: %w", file.Name(), err)
	}
	return true, nil
}

// readHeader checks the header and returns its length.
func (d *Dir) readHeader(file *os.File) (int64, error) {
	header := make([]byte, fixedBytes)
	if _, err := io.ReadFull(file, header); err != nil {
		return 0, readError(file, err)
	}
	length := le.Uint32(header[fixedBytes-4:])
	if string(header[:len(magic)]) != magic || length > maxIdentity {
		return 0, Damaged(file.Name(), "it does not start like a checkpoint")
	}
	header = append(header, make([]byte, length+sumBytes)...)
	if _, err := io.ReadFull(file, header[fixedBytes:]); err != nil {
		return 0, readError(file, err)
	}
	body := header[:len(header)-sumBytes]
	if xxhash.Sum64(body) != le.Uint64(header[len(body):]) {
		return 0, Damaged(file.Name(), "its header fails its checksum")
	}
	if v := le.Uint32(header[len(magic):]); v != version {
		return 0, fmt.Errorf("checkpoint %s has version %d, and this release reads version %d; use a newer release", file.Name(), v, version)
	}
	var saved Identity
	if err := json.Unmarshal(body[fixedBytes:], &saved); err != nil {
		return 0, Damaged(file.Name(), err.Error())
	}
	if difference := saved.difference(d.identity); difference != "" {
		return 0, Foreign(file.Name(), difference)
	}
	return int64(len(header)), nil
}

// checkBody checks the last checksum and returns where it starts.
func checkBody(file *os.File, start int64) (int64, error) {
	info, err := file.Stat()
	if err != nil {
		return 0, err
	}
	end := info.Size() - sumBytes
	if end < start {
		return 0, readError(file, io.EOF)
	}
	sum := xxhash.New()
	if _, err := io.CopyBuffer(sum, io.NewSectionReader(file, 0, end), make([]byte, bufferBytes)); err != nil {
		return 0, err
	}
	var saved [sumBytes]byte
	if _, err := file.ReadAt(saved[:], end); err != nil {
		return 0, readError(file, err)
	}
	if sum.Sum64() != le.Uint64(saved[:]) {
		return 0, Damaged(file.Name(), "it fails its checksum")
	}
	return end, nil
}

func readError(file *os.File, err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return Damaged(file.Name(), "it is cut short")
	}
	return err
}

// Damaged returns the error for a file whose bytes are not those we wrote.
func Damaged(path, why string) error {
	return fmt.Errorf("checkpoint %s %w: %s; delete the %s* files beside it to start again", path, ErrDamaged, why, prefix)
}

// Foreign returns the error for a file that another job wrote.
func Foreign(path, why string) error {
	return fmt.Errorf("checkpoint %s %w: %s; repeat that job's command, or use another folder", path, ErrForeign, why)
}

// difference describes one way in which now differs, or is empty if none does.
func (id Identity) difference(now Identity) string {
	for _, key := range slices.Sorted(maps.Keys(id)) {
		if value, ok := now[key]; ok && value != id[key] {
			return fmt.Sprintf("its %s is %s, not %s", key, id[key], value)
		}
	}
	if !maps.Equal(id, now) {
		return "it was saved with other options"
	}
	return ""
}
