package replay

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"quire/internal/app/version"
	"quire/internal/document"
	"quire/internal/document/record"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/screen"
)

// A stored bundle outlives the editor that made it, so its hashes are not
// compared, and one that records a panic asserts only that there is none now.
func TestStoredBundles(t *testing.T) {
	paths, _ := filepath.Glob("../../../testdata/replays/*")
	if len(paths) == 0 {
		t.Fatal("there are no stored bundles")
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			data, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			b, err := Read(bytes.NewReader(data))
			if err != nil {
				t.Fatal(err)
			}
			for i := range b.Lines {
				b.Lines[i].Hash = 0
			}
			switch p, err := play(b, true); {
			case err != nil:
				t.Fatal(err)
			case p.Panic != nil:
				t.Fatalf("at event %d: %s", p.Events, p.Panic)
			case filepath.Base(path) == "typing.jsonl": // 1.0's sample, whose status line is of its time
				if screen := p.Screen().String(); !strings.Contains(screen, "1 jamA list") {
					t.Fatalf("the last screen is\n%s", screen)
				}
			case p.differed != 0 && b.Panic() == nil:
				t.Fatalf("the screen after event %d is not the recorded one; docs/replay.md says how to renew it. The last is\n%s", p.differed, p.Screen())
			}
		})
	}
}

// A typist types prose into a file, and corrects some of it.
type typist struct {
	*Recorder
	keys []input.Key
	n    int
}

func newTypist(sink Sink) *typist {
	t := &typist{Recorder: NewRecorder(editor.Start{Size: input.Size{Width: 120, Height: 40}, Colors: 256, Files: 1}, sink)}
	text := strings.Repeat("A line of ordinary prose, of about the length that people write.\n", 2000)
	opening := document.Opening{Path: "/home/a.txt", Replica: 2, Disk: record.Disk{Data: []byte(text), Hash: "h"}}
	t.Handle(editor.Event{Opened: &editor.Opened{ID: 1, Opening: opening}})
	for _, r := range "The quick brown fox jumps over the lazy dogs" {
		t.keys = append(t.keys, input.Key(r))
	}
	t.keys = append(t.keys, "Backspace", "Enter", "Down", "Home")
	return t
}

func (t *typist) press() {
	t.Handle(editor.Event{Time: int64(t.n) * 100, Event: input.Event{Key: t.keys[t.n%len(t.keys)]}})
	t.n++
}

func typedRun(tb testing.TB, keys int) *Bundle {
	tape := NewDiskSink(tb.TempDir(), version.Number)
	for t := newTypist(tape); t.n < keys; {
		t.press()
	}
	run, _ := tape.Close()
	b, err := Load(run)
	if err != nil {
		tb.Fatal(err)
	}
	return b
}

func TestReplayNamesTheFirstEventThatDeparts(t *testing.T) {
	b := typedRun(t, 30)
	if p, err := Run(b); err != nil || p.Departed != 0 || p.Events != 31 {
		t.Fatalf("the run as recorded: %+v, %v", p, err)
	}
	// An event that the tape wrote while it was being handled has no hash.
	want := 12 + slices.IndexFunc(b.Lines[12:], func(l Line) bool { return l.Hash != 0 })
	b.Lines[want].Event.Key = "#"
	if p, _ := Run(b); p.Departed != want {
		t.Errorf("it departs at event %d, want %d", p.Departed, want)
	}
	if p, _ := Run(rehash(b)); p.Departed != 0 {
		t.Errorf("rehashed, it departs at event %d", p.Departed)
	}
}

// BenchmarkRecording gives each key to two editors, and takes medians, so that
// other work on the machine does not count. Nor does writing, which no key waits for.
func BenchmarkRecording(b *testing.B) {
	tape := NewDiskSink(b.TempDir(), version.Number)
	defer tape.Close()
	typists, grid := [2]*typist{newTypist(nil), newTypist(tape)}, screen.NewGrid(0, 0)
	var plain, added []time.Duration
	for n := 0; b.Loop(); n++ {
		var spent [2]time.Duration
		for _, i := range [2]int{n % 2, 1 - n%2} {
			start := time.Now()
			typists[i].press()
			typists[i].Draw(grid)
			spent[i] = time.Since(start)
		}
		plain, added = append(plain, spent[0]), append(added, spent[1]-spent[0])
	}
	slices.Sort(plain)
	slices.Sort(added)
	b.ReportMetric(float64(plain[b.N/2]), "ns/plain-key")
	b.ReportMetric(100*float64(added[b.N/2])/float64(plain[b.N/2]), "%added")
}

// BenchmarkReplay includes reading the bundle.
func BenchmarkReplay(b *testing.B) {
	const keys = 20_000
	var data bytes.Buffer
	if err := typedRun(b, keys).Write(&data); err != nil {
		b.Fatal(err)
	}
	for b.Loop() {
		bundle, err := Read(bytes.NewReader(data.Bytes()))
		if err != nil {
			b.Fatal(err)
		}
		if p, err := Run(bundle); err != nil || p.Departed != 0 || p.Events <= keys {
			b.Fatalf("%+v, %v", p, err)
		}
	}
	b.ReportMetric(float64(keys*b.N)/b.Elapsed().Seconds(), "keys/s")
}
