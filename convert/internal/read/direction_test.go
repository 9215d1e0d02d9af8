package read

import (
	"fmt"
	"strings"
	"testing"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
)

// listed returns the records of a text in order, and the notices about it.
func listed(t *testing.T, text string, opt Options) (arcs, notices string) {
	t.Helper()
	var all []string
	opt.Notice = func(message string) { notices += message }
	_, err := readStream(t, text, opt, sinkFunc(func(b *record.Batch) error {
		for _, p := range b.Pairs {
			all = append(all, fmt.Sprint(p.A, ">", p.B))
		}
		for from, to := range b.Labels {
			all = append(all, fmt.Sprintf("%s>%s", from, to))
		}
		return nil
	}))
	if err != nil {
		t.Fatalf("%q: %v", text, err)
	}
	return strings.Join(all, " "), notices
}

func TestDirections(t *testing.T) {
	const banner = "%%MatrixMarket matrix coordinate pattern "
	for _, c := range []struct {
		text, arcs string
		isNoted    bool
	}{
		{"2 1\n", "2>1", false},
		{"to,from\na,b\n", "b>a", false},
		{"# Directed graph: g\n2 1\n", "2>1", true},
		{"# Undirected graph: g\nb a\na a\n", "b>a a>a a>b", false},
		{banner + "general\n2 2 1\n2 1\n", "2>1", true},
		{banner + "symmetric\n2 2 2\n2 1\n2 2\n", "2>1 2>2 1>2", false},
		{"% asym unweighted\n2 1\n", "2>1", true},
		{"% sym unweighted\n2 1\n", "2>1 1>2", false},
		{"p sp 2 1\na 2 1 7\n", "2>1", true},
		{"p edge 2 1\ne 2 1\n", "2>1 1>2", false},
		{"p tw 2 1\n2 1\n", "2>1 1>2", false},
	} {
		if arcs, notices := listed(t, c.text, Options{Directed: true}); arcs != c.arcs || notices != "" {
			t.Errorf("%q: got %s %s, want %s", c.text, arcs, notices, c.arcs)
		}
		if _, notices := listed(t, c.text, Options{}); strings.Contains(notices, "--directed") != c.isNoted {
			t.Errorf("%q without the flag: the notices are %q", c.text, notices)
		}
	}
}

func TestKONECTMultiplicities(t *testing.T) {
	const text = "% sym positive\n% 2 3 3\n1 2 1\n2 3 5\n"
	for multigraph, want := range map[bool]string{false: "1>2 2>3", true: "1>2 2>3 2>3"} {
		if arcs, _ := listed(t, text, Options{Multigraph: multigraph}); arcs != want {
			t.Errorf("with Multigraph %v: got %s, want %s", multigraph, arcs, want)
		}
	}
}
