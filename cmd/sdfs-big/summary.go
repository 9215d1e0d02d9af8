package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"text/tabwriter"
	"time"

	"github.com/dustin/go-humanize"
)

// summary is what a command found. --json prints its fields, by their tags;
// otherwise its rows are printed.
type summary interface{ rows() []row }

// row is a line of a summary. Tabs in the value make further aligned columns.
type row struct{ label, value string }

func (s *session) printSummary(result summary) error {
	s.meter.Clear()
	result = s.withTasks(result)
	var text bytes.Buffer
	if s.json {
		encoder := json.NewEncoder(&text)
		encoder.SetEscapeHTML(false)
		if err := encoder.Encode(result); err != nil {
			return err
		}
	} else {
		table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
		for _, r := range result.rows() {
			fmt.Fprintf(table, "%s\t%s\n", r.label, r.value)
		}
		if err := table.Flush(); err != nil {
			return err
		}
	}
	if _, err := s.summaryTo.Write(text.Bytes()); err != nil {
		return fmt.Errorf("cannot print the summary: %w", err)
	}
	return nil
}

// count writes a number with thousands separators.
func count[T int | int64 | uint32 | uint64](n T) string { return humanize.Comma(int64(n)) }

// seconds is a duration as summaries show it.
type seconds float64

func since(start time.Time) seconds { return between(start, time.Now()) }

func between(start, end time.Time) seconds {
	return seconds(math.Round(end.Sub(start).Seconds()*1e6) / 1e6)
}

func (t seconds) String() string { return fmt.Sprintf("%.2f s", float64(t)) }
