package search

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"quire/piece"
)

func logOf(lines int) string {
	var b strings.Builder
	for i := range lines {
		level := "INFO"
		if i%997 == 0 {
			level = "ERROR"
		}
		fmt.Fprintf(&b, "2026-01-02T03:04:%02d %s request id=%d path=/api/items took %dms\n", i%60, level, i, i%1300)
	}
	return b.String()
}

func TestLinesAgreeWithALineByLineSearch(t *testing.T) {
	whole := logOf(20_000) + strings.Repeat("long ", chunkSize/4) + "ERROR\r\n\n" + logOf(100) + "last ERROR"
	text := piece.NewSource(strings.NewReader(whole), len(whole)).Text()
	for _, q := range []Query{{Text: "error"}, {Text: "INFO"}, {Text: "absent"}, {Text: "ERROR$|took 12.9ms", Regexp: true}, {Text: "^$", Regexp: true}} {
		p, err := Compile(q)
		if err != nil {
			t.Fatal(err)
		}
		var want []int
		pos := 0
		for line := range strings.Lines(whole) {
			bare := strings.TrimRight(line, "\r\n")
			if q.Regexp && p.re.MatchString(bare) || !q.Regexp && strings.Contains(bare, strings.ToUpper(q.Text)) {
				want = append(want, pos)
			}
			pos += len(line)
		}
		for _, last := range []bool{false, true} {
			got, err := p.Lines(t.Context(), Sieve{Text: text, To: len(whole), Keep: 10, Last: last, Count: true})
			kept := want[:min(10, len(want))]
			if last {
				kept = want[len(want)-len(kept):]
			}
			if err != nil || got.Count != len(want) || !slices.EqualFunc(got.Rows, kept, func(r Row, pos int) bool { return r.Pos == pos }) {
				t.Errorf("%v, last %v: %d lines (%v), want %d", q, last, got.Count, err, len(want))
			}
			if resume := len(whole) - len("last ERROR"); got.Resume != resume || got.Unfinished != slices.Contains(want, resume) {
				t.Errorf("%v: resumes at %d, unfinished %v", q, got.Resume, got.Unfinished)
			}
		}
	}
}

// BenchmarkLinesBesideGrep counts the matching lines of 1 GB, by turns with grep.
func BenchmarkLinesBesideGrep(b *testing.B) {
	file, err := os.Create(filepath.Join(b.TempDir(), "big.log"))
	if err != nil {
		b.Fatal(err)
	}
	defer file.Close()
	part, size := logOf(100_000), 0
	for ; size < 1e9; size += len(part) {
		if _, err := file.WriteString(part); err != nil {
			b.Fatal(err)
		}
	}
	text := piece.NewSource(file, size).Text()
	for _, c := range []struct {
		name, flags string
		query       Query
	}{
		{"rare", "-cF", Query{Text: "ERROR"}},
		{"anycase", "-ciF", Query{Text: "error"}},
		{"common", "-cF", Query{Text: "INFO"}},
		{"regexp", "-cE", Query{Text: "ERROR.*took [0-9]{4}ms", Regexp: true}},
	} {
		b.Run(c.name, func(b *testing.B) { besideGrep(b, text, c.query, c.flags, file.Name()) })
	}
}

func besideGrep(b *testing.B, text piece.Text, q Query, flags, path string) {
	p, err := Compile(q)
	if err != nil {
		b.Fatal(err)
	}
	var ours, greps time.Duration
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for b.Loop() {
		start := time.Now()
		got, err := p.Lines(b.Context(), Sieve{Text: text, To: text.Len(), Keep: 300, Last: true, Count: true})
		between := time.Now()
		grep := exec.Command("grep", flags, q.Text, path)
		grep.Env = []string{"LC_ALL=C"}
		out, grepErr := grep.Output()
		ours, greps = ours+between.Sub(start), greps+time.Since(between)
		if err != nil || grepErr != nil || string(bytes.TrimSpace(out)) != strconv.Itoa(got.Count) {
			b.Fatalf("%d lines (%v); grep has %s (%v)", got.Count, err, out, grepErr)
		}
	}
	runtime.ReadMemStats(&after)
	b.ReportMetric(float64(ours.Milliseconds())/float64(b.N), "quire-ms")
	b.ReportMetric(float64(ours)/float64(greps), "x-grep")
	b.ReportMetric(float64(after.TotalAlloc-before.TotalAlloc)/float64(b.N)/1e6, "MB-allocated")
}

func TestTheScreenPassesEveryTextWithAMatch(t *testing.T) {
	parts := []string{"ab", "b", " ", "\n", "\r\n", "é", "e\u0301", "ß", "ss", "A"}
	atoms := []string{"ab", "b", "é", "ss", "^", "$", `\A`, `\z`, `\s`, `\b`, ".", "(?s:.)", "[^a]", `\n`, `\r`, `\w+`, "|"}
	rapid.Check(t, func(t *rapid.T) {
		text := strings.Join(rapid.SliceOfN(rapid.SampledFrom(parts), 0, 12).Draw(t, "text"), "")
		query := strings.Join(rapid.SliceOfN(rapid.SampledFrom(atoms), 1, 4).Draw(t, "query"), "")
		p, err := Compile(Query{Text: query, Regexp: true, Word: rapid.Bool().Draw(t, "word")})
		if err != nil {
			t.Fatal(err)
		}
		_ = p.Each(context.Background(), piece.FromString(text), func(m Match) bool { // a text in memory cannot fail
			if !p.Screen()([]byte(text)) {
				t.Fatalf("%v is screened out", m)
			}
			return false
		})
	})
}
