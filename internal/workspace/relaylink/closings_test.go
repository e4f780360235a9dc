package relaylink

import (
	"os"
	"strings"
	"testing"

	"quire/collab/wire"
	"quire/internal/storage/journal"
)

func sampleLinks(t *testing.T) (links [3]wire.Link) {
	t.Helper()
	data, err := os.ReadFile("../../../testdata/people/moved-links-v1.txt")
	must(t, err)
	for i, line := range strings.Fields(string(data)) {
		links[i], err = wire.ParseLink(line)
		must(t, err)
	}
	return links
}

func TestClosingsAreKeptOnlyForTheLinkThatTheyLeadTo(t *testing.T) {
	home, links := journal.Folder(t.TempDir()), sampleLinks(t)
	keepClosing(home, links[0], links[1], []byte("one"))
	for range 2 { // two windows follow one move
		keepClosing(home, links[1], links[2], []byte("two"))
	}
	got, err := os.ReadFile(closingsFile(home))
	must(t, err)
	sample, err := os.ReadFile("../../../testdata/people/closings-v1.json")
	must(t, err)
	for _, data := range [][]byte{got, sample} {
		must(t, os.WriteFile(closingsFile(home), data, 0o600))
		earlier, _ := readClosings(home, links[2])
		if len(earlier) != 2 || earlier[0].Link != links[0].String() || string(earlier[1].Record) != "two" {
			t.Errorf("%s reads as %q", data, earlier)
		}
		if other, _ := readClosings(home, links[1]); other != nil {
			t.Errorf("another link gets %q", other)
		}
	}

	newer := strings.Replace(string(sample), `"Version":1`, `"Version":2`, 1)
	must(t, os.WriteFile(closingsFile(home), []byte(newer), 0o600))
	keepClosing(home, links[2], links[0], []byte("three"))
	if after, _ := os.ReadFile(closingsFile(home)); string(after) != newer {
		t.Errorf("a newer file now holds %s", after)
	}
}
