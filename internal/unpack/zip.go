package unpack

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/klauspost/compress/zip"
)

// IsZip reports whether prefix starts a zip archive, or an empty one.
func IsZip(prefix []byte) bool {
	return bytes.HasPrefix(prefix, []byte("PK\x03\x04")) || bytes.HasPrefix(prefix, []byte("PK\x05\x06"))
}

// Zip is an open zip archive. Only the list of its members is in memory.
type Zip struct {
	// Names lists its regular files, sorted.
	Names []string
	// Memory is the bytes of the list, and of one open member.
	Memory uint64
	files  map[string]*zip.File
}

// OpenZip reads the list at the end of an archive.
func OpenZip(file *io.SectionReader) (*Zip, error) {
	const entryBytes, inflaterBytes = 512, 1 << 20
	archive, err := zip.NewReader(file, file.Size())
	if errors.Is(err, zip.ErrFormat) || errors.Is(err, io.ErrUnexpectedEOF) {
		return nil, errors.New("the zip archive is cut off or damaged, or is one piece of several")
	} else if err != nil {
		return nil, err
	}
	z := &Zip{Memory: inflaterBytes, files: map[string]*zip.File{}}
	for _, member := range archive.File {
		z.Memory += entryBytes + 2*uint64(len(member.Name)+len(member.Extra)+len(member.Comment))
		switch name := strings.ReplaceAll(member.Name, `\`, "/"); { // as some tools of Windows write it
		case name == "[Content_Types].xml" || name == "mimetype":
			return nil, errors.New("this is an Excel workbook or another office document: save the sheet as CSV")
		case z.files[name] != nil:
			return nil, fmt.Errorf("the zip archive has two members called %q: unzip the one that is wanted", name)
		case member.Mode().IsRegular() && !strings.HasSuffix(name, "/"):
			z.files[name] = member
		}
	}
	z.Names = slices.Sorted(maps.Keys(z.files))
	return z, nil
}

// Open returns the content of a member, whose checksum is checked at its end. It
// needs no closing.
func (z *Zip) Open(name string) (io.Reader, error) {
	const encrypted = 1
	member := z.files[name]
	if member.Flags&encrypted != 0 || member.Method != zip.Store && member.Method != zip.Deflate {
		return nil, errors.New("it is encrypted, or compressed by a method other than deflate: unzip it first")
	}
	content, err := member.Open()
	return &stream{kind: "zip", content: content}, err
}
