package monkey

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"strings"
	"testing"

	"quire/internal/dev/ptytest/race"
	"quire/ui/internal/editor"
	"quire/ui/internal/feature"
	"quire/ui/internal/input"
	"quire/ui/internal/replay"
	"quire/ui/internal/testing/seeds"
)

const (
	usualRuns  = 50
	maxReports = 10
)

func TestMain(m *testing.M) {
	debug.SetGCPercent(800) // the heap is small, and every check draws afresh
	m.Run()
}

func TestMonkey(t *testing.T) {
	first, last := seeds.Range(t, "QUIRE_MONKEY", usualRuns)
	counts, events, failures := map[string]int{}, 0, 0
	for seed := first; seed <= last && failures < maxReports; seed++ {
		result, err := Run(seed)
		events += result.Bundle.Events()
		for name, n := range result.Counts {
			counts[name] += n
		}
		if err != nil {
			failures++
			report(t, seed, result, err)
		}
	}
	t.Logf("seeds %d to %d: %d events, and %d steps by peers", first, last, events, counts["peer"])
	if last-first < 300 || t.Failed() {
		return
	}
	for _, c := range editor.New(editor.Start{}, feature.All()).Host().Commands().All() {
		if counts[c.Name] == 0 {
			t.Errorf("no seed tried %q", c.Name)
		}
	}
}

// report leaves a bundle where it outlives the test.
func report(t *testing.T, seed uint64, result Result, fault error) {
	small, fault := result.Shrunken(fault)
	file, err := os.CreateTemp("", fmt.Sprintf("monkey-%d-*.jsonl", seed))
	if err != nil {
		t.Fatalf("seed %d: %v\nand no bundle: %v", seed, fault, err)
	}
	if err := errors.Join(small.Write(file), file.Close()); err != nil {
		t.Error(err)
	}
	t.Errorf("seed %d: %v\nsee its %d events: quire replay %s\nrepeat it: QUIRE_MONKEY=%[1]d-%[1]d go test ./ui/internal/testing/monkey",
		seed, fault, small.Events(), file.Name())
}

func TestASeedIsARun(t *testing.T) {
	for seed := range uint64(race.Size(4, 1)) {
		var files [2]bytes.Buffer
		for i := range files {
			result, _ := Run(seed) // TestMonkey reports faults
			if err := result.Bundle.Write(&files[i]); err != nil {
				t.Fatal(err)
			}
		}
		if !bytes.Equal(files[0].Bytes(), files[1].Bytes()) {
			t.Errorf("seed %d gives two different recordings", seed)
		}
	}
}

func TestAFaultIsFoundAndShrunken(t *testing.T) {
	var result Result
	for seed := uint64(1); result.Bundle == nil || result.raw; seed++ {
		result, _ = Run(seed)
	}
	lines := result.Bundle.Lines[:2:2] // the start, and the opening
	for _, text := range []string{"a", "b", "\xff", "c"} {
		lines = append(lines, replay.Line{Event: &editor.Event{Event: input.Event{Paste: []byte(text)}}})
	}
	result.Bundle.Lines = lines
	small, fault := result.Shrunken(recheck(result.Bundle, checker{}))
	if fault == nil || !strings.HasPrefix(fault.Error(), "a character is split") || small.Events() != 2 {
		t.Errorf("%d events are left, with the fault %v", small.Events(), fault)
	}
}
