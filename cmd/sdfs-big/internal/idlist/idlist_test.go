package idlist

import (
	"bytes"
	"compress/gzip"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/idstest"
)

func TestRead(t *testing.T) {
	labels := []string{"", "#tag", "007", "7", "=A1", "New", "New York", "Smith, J", "a\nb", `say "hi"`, "name"}
	slices.Sort(labels)
	labelled, numbered := idstest.Load(t, len(labels), func(w *binfmt.Writer) error {
		err := w.BeginSpace(binfmt.Space{Kind: binfmt.Labels, Count: uint32(len(labels))})
		for _, label := range labels {
			err = errors.Join(err, w.WriteLabel([]byte(label)))
		}
		return err
	}), idstest.Numbered(t, 200_000)
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	if _, err := w.Write([]byte("4\n5\n")); errors.Join(err, w.Close()) != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		ids                 *binfmt.IDs
		text, want, message string // the message is a warning, or an error if nothing is wanted
	}{
		{numbered, "3\n1\n3", "3|1|3", ""},
		{numbered, "\ufeff# chosen, by hand\r\n\r\n 3 \r\n7.0\r1e+05\r\n007\n", "3|7|100000|7", ""},
		{numbered, "\xff\xfe4\x00\n\x005\x00", "4|5", ""},
		{numbered, packed.String(), "4|5", ""},
		{numbered, strings.Repeat("12345\r\n", 30_000), strings.Repeat("|12345", 30_000)[1:], ""},
		{numbered, "biconnected_component\tvertex\n0\t4\n0\t5\n", "4|5", ""},
		{numbered, "\"\",\"id\"\n\"1\",9\n", "9", ""},
		{numbered, "gene\n4\n", "4", `line 1 is taken for a header, with the vertices under "gene"`},
		{numbered, "1 2 3\n4 5 6\n", "1|4", "only the first of its 3 columns"},
		{numbered, "1\n2 3\n", "", `line 2: "2 3" is not a vertex`},
		{numbered, "1\n\n200000\n", "", `line 3: "200000" is not a vertex of the graph, whose ids run from "0" to "199999"`},
		{numbered, "-1\n", "", `line 1: "-1" is not a vertex`},
		{numbered, "x,id\n1\n", "", `line 2: "1" has no column 2`},
		{numbered, "PAR1\x15\x00\x15\x00", "", "Parquet"},
		{numbered, packed.String()[:20], "", "gzip"},
		{labelled, "Smith, J\nNew York\n#tag\n# a comment\n007\nsay \"hi\"\n", `Smith, J|New York|#tag|007|say "hi"`, ""},
		{labelled, "vertex,component\n\"Smith, J\",0\n\"'=A1\",1\n\"a\nb\",2\n\"\",3\n#tag,4\n", "Smith, J|=A1|a\nb||#tag", ""},
		{labelled, "name\n7\n", "name|7", "not for a header"},
		{labelled, "7\nNew Yrok\n", "", `line 2: "New Yrok" is not a vertex`},
		{labelled, "07\n7\n", "", "if this is a header"},
		{labelled, "7\n\"New\n", "", "line 2: a quote is not closed"},
	} {
		path := filepath.Join(t.TempDir(), "list")
		if err := os.WriteFile(path, []byte(c.text), 0o666); err != nil {
			t.Fatal(err)
		}
		var names []string
		var message string
		if err := Read(t.Context(), path, c.ids, func(v uint32) { names = append(names, c.ids.Name(v)) }, func(warning string) { message += warning }); err != nil {
			names, message = nil, err.Error()
		}
		if got := strings.Join(names, "|"); got != c.want || !strings.Contains(message, c.message) || c.message == "" && message != "" {
			t.Errorf("%.80q gives %.80q and %q", c.text, got, message)
		}
	}
}
