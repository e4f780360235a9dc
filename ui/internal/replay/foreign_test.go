package replay

import (
	"bytes"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"quire/internal/app/version"
	"quire/internal/dev/ptytest/race"
)

func storedText(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile("../../../testdata/replays/" + name + ".jsonl")
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func mustRead(t *testing.T, text string) *Bundle {
	t.Helper()
	b, err := Read(strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	return b
}

// lastScreen replays a bundle, which must neither panic nor depart.
func lastScreen(t *testing.T, b *Bundle) string {
	t.Helper()
	p, err := play(b, true)
	if err != nil {
		t.Fatal(err)
	} else if p.Panic != nil || p.Departed != 0 {
		t.Fatalf("at event %d: panic %v, departed at %d", p.Events, p.Panic, p.Departed)
	}
	return p.Screen().String()
}

var releasedBundles = map[string]string{"1.0.0-outside-change": "var ok", "1.0.0-shared-from-checkpoint": "plum jam"}

// Each change is what a bundle looks like once the editor has moved on.
func TestForeignBundlesReplayThoughTheEditorHasChanged(t *testing.T) {
	for name, shown := range releasedBundles {
		for change, c := range map[string]struct{ pattern, with string }{
			"none":                 {`^$`, ``},
			"other hashes":         {`"hash":\d+`, `"hash":2`},
			"a field is gone":      {`"Committed":`, `"Gone":1,"Committed":`},
			"a field's type":       {`"Generation":\d+`, `"Generation":"first"`},
			"a kind of line":       {`\n\{"event"`, "\n{\"weather\":1}\n{\"event\""},
			"the state's fields":   {`"Saves":`, `"Gone":`},
			"the screen's wording": {`\n$`, "\n{\"screen\":\"another\"}\n"},
		} {
			t.Run(name+"/"+change, func(t *testing.T) {
				text := regexp.MustCompile(c.pattern).ReplaceAllString(storedText(t, name), c.with)
				if got := lastScreen(t, mustRead(t, text)); !strings.Contains(got, shown) {
					t.Errorf("no %q in\n%s", shown, got)
				}
			})
		}
	}
}

// Another version asks for other work, so answers are missing, or come unasked.
func TestForeignAnswersNeedNotFit(t *testing.T) {
	for name := range releasedBundles {
		b := mustRead(t, storedText(t, name))
		for i := 1; i < len(b.Lines); i += race.Size(1, 7) {
			for _, lines := range [][]Line{
				slices.Delete(slices.Clone(b.Lines), i, i+1),
				slices.Insert(slices.Clone(b.Lines), i, b.Lines[i]),
				slices.Insert(slices.Clone(b.Lines), 2, b.Lines[i]),
			} {
				lastScreen(t, &Bundle{Header: b.Header, Lines: lines})
			}
		}
	}
}

func TestRecordingsOfEachReleaseStillPack(t *testing.T) {
	runs, _ := filepath.Glob("../../../testdata/recordings/*/2*")
	if len(runs) == 0 {
		t.Fatal("there are no stored recordings")
	}
	for _, run := range runs {
		for _, scrub := range []bool{false, true} {
			b, err := Load(run)
			if err != nil {
				t.Fatal(err)
			}
			b.Header.Program += "-old"
			packed, err := Pack(b, scrub)
			if err != nil {
				t.Fatalf("%s: %v", run, err)
			}
			var written bytes.Buffer
			if err := packed.Bundle.Write(&written); err != nil || strings.Contains(written.String(), "writer") == scrub {
				t.Errorf("%s, scrub %v: %v\n%.2000s", run, scrub, err, &written)
			}
			if b.Header.Version == 1 && strings.Contains(written.String(), `"dt"`) {
				t.Errorf("%s is packed in a format that its own version cannot read", run)
			}
			lastScreen(t, mustRead(t, written.String()))
		}
	}
}

func TestScrubTrustsNoForeignReplayThatDiffers(t *testing.T) {
	b := typedRun(t, 3)
	b.Header.Program = "0.1.0"
	b.Lines[2].Event.Key, b.Lines[2].Hash = "F1", 2 // here it opens the help, where keys are not private
	packed, err := Pack(b, true)
	if err != nil {
		t.Fatal(err)
	}
	if key := packed.Bundle.Lines[3].Event.Key; key != "x" {
		t.Errorf("the key %q is left", key)
	}
}

func TestAShrunkenBundleIsOfThisVersion(t *testing.T) {
	small, err := ShrinkUntil(mustRead(t, storedText(t, "1.0.0-outside-change")), "package")
	if err != nil || small.Header.Program != version.Number {
		t.Fatalf("%+v, %v", small, err)
	}
	lastScreen(t, small)
}
