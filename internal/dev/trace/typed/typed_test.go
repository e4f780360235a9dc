package typed

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"quire/internal/dev/trace"
	"quire/piece"
)

func TestStepsAreWordsAndTimesAreTheTracesOwnOrFiveASecond(t *testing.T) {
	start := time.Unix(trace.Meta().Time, 0)
	for interval, want := range map[time.Duration][]string{
		0:               {`"ab " 0 0`, `"cd" 3 0`, `"efg" 3 1`},
		time.Second / 2: {`"ab" 0 0`, `" " 0 1`, `"c" 3 1`, `"de" 3 2`, `"fg" 3 3`},
	} {
		var keys trace.Trace
		for i, key := range "ab cdefg" {
			keys.Edits = append(keys.Edits, piece.Edit{From: i, To: i, Text: string(key)})
			keys.Times = append(keys.Times, start.Add(time.Duration(i)*interval))
		}
		played, err := Of(&keys).Play()
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		for _, c := range played.Since(nil) {
			got = append(got, fmt.Sprintf("%q %d %d", c.Ops[0].Text, c.Step.Counter, c.Time-start.Unix()))
		}
		if !slices.Equal(got, want) {
			t.Errorf("with keys %v apart, got %v, want %v", interval, got, want)
		}
	}
}
