package workspace

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"quire/collab/wire"
	"quire/internal/document"
	"quire/internal/document/filesync"
	"quire/internal/workspace/relaylink"
)

// typeTogether has each window type its own lines at once, and checks that all
// end with every line once. Meanwhile is called after each line.
func typeTogether(t *testing.T, windows []*window, meanwhile func(w *window, line int)) (text string) {
	const lines = 40
	want := strings.SplitAfter(windows[0].Text().String(), "\n")
	token := func(window, line int) string { return fmt.Sprintf("%d.%d.%d\n", len(want), window, line) }
	var tokens []string
	for i := range len(windows) * lines {
		tokens = append(tokens, token(i/lines, i%lines))
	}
	all := slices.Sorted(slices.Values(slices.Concat(want, tokens)))
	size := len(strings.Join(all, ""))

	var typing sync.WaitGroup
	for i, w := range windows {
		typing.Go(func() {
			for line := range lines {
				w.insert(token(i, line))
				meanwhile(w, line)
			}
			w.await(func() bool {
				return w.Text().Len() >= size && w.Settled() && w.Journal().Durable() && w.Share().Unsent() == 0
			})
		})
	}
	typing.Wait()
	text = windows[0].Text().String()
	for _, w := range windows {
		if got := w.Text().String(); got != text || !slices.Equal(slices.Sorted(strings.SplitAfterSeq(got, "\n")), all) {
			t.Errorf("a window has %q, and the first %q", got, text)
		}
	}
	return text
}

func saveNowAndThen(w *window, line int) {
	if line%10 == 0 {
		w.Save("")
		w.await(w.Settled)
	}
}

func TestWindowsTypeAndSaveAtOnce(t *testing.T) {
	d := newFixture(t, "old\n")
	d.opensAs(typeTogether(t, []*window{d.open(), d.open(), d.open()}, saveNowAndThen))
}

func TestWindowsTypeWhileTheStateFolderGoes(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("a folder with open files cannot be moved")
	}
	d := newFixture(t, "old\n")
	windows := []*window{d.open(), d.open()}
	d.opensAs(typeTogether(t, windows, func(w *window, line int) {
		if line%8 == 0 {
			w.await(w.Journal().Durable)
		}
		if line%16 == 8 && w == windows[0] {
			_ = os.RemoveAll(d.workspace.StateDir) // it may fail part way, as rm does
		}
	}))
}

// share gives a window's file a link on the built-in relay.
func (w *window) share() wire.Link {
	must(w.t, w.StartSharing(testContext(w.t)))
	w.await(w.synced)
	link, err := wire.ParseLink(w.Share().Link())
	must(w.t, err)
	return link
}

// joined returns another user's fixture, whose file follows a link.
func joined(t *testing.T, link wire.Link) *fixture {
	d := newFixture(t, "")
	download, err := Download(testContext(t), link, func(int) {})
	must(t, err)
	must(t, d.workspace.Join(d.path, link, download, document.Neither))
	return d
}

func TestWindowsAndAPeerTypeAtOnce(t *testing.T) {
	d := newFixture(t, "old\n")
	first, second := d.open(), d.open()
	peer := joined(t, first.share()).open()
	second.await(second.synced)
	peer.await(peer.synced)
	d.opensAs(typeTogether(t, []*window{first, second, peer}, saveNowAndThen))
}

func TestBuiltInRelayPassesToTheNextWindow(t *testing.T) {
	d := newFixture(t, "old\n")
	first := d.open()
	link := first.share()
	second, peer := d.open(), joined(t, link).open()
	second.await(second.synced)
	peer.await(peer.synced)
	first.close()
	typeTogether(t, []*window{second, peer}, func(*window, int) {})
}

func TestSharingAgainKeepsEachHistory(t *testing.T) {
	d := newFixture(t, "old\n")
	w, want := d.open(), "old\n"
	for round := range 3 {
		w.insert("x")
		want = "x" + want
		download, err := Download(testContext(t), w.share(), func(int) {})
		must(t, err)
		if got := download.Text().String(); got != want {
			t.Errorf("link %d gives %q", round, got)
		}
		must(t, w.Stop(testContext(t)))
		if earlier, err := (Histories{d.workspace}).Earlier(d.path); err != nil || len(earlier) != round+1 {
			t.Errorf("after link %d there are %d earlier histories: %v", round, len(earlier), err)
		}
	}
}

// A connection that is still starting when its window closes must not leave a relay behind.
func TestClosingAtOnceLeavesNoRelay(t *testing.T) {
	d := newFixture(t, "old\n")
	w := d.open()
	w.share()
	w.close()
	for range 20 {
		w = d.open()
		w.flush()
		w.close()
		var next relaylink.BuiltInRelay
		_, err := next.Listen("127.0.0.1:0", d.journalFolder())
		next.Close()
		must(t, err)
	}
}

func TestWatchingFollowsSaveAs(t *testing.T) {
	d := newFixture(t, "old\n")
	w, other := d.open(), filepath.Join(filepath.Dir(d.path), "b.txt")
	w.insert("new ")
	w.Save(other)
	w.await(func() bool { return w.Name() == "b.txt" })
	must(t, os.WriteFile(other, []byte("new old\nand more\n"), 0o600))
	w.awaitText("new old\nand more\n")
	if w.File().Question() != filesync.NoQuestion || d.file() != "old\n" {
		t.Errorf("it asks %v, and the first file holds %q", w.File().Question(), d.file())
	}
}

func (w *window) synced() bool { return w.Share().Synced() }
