package workspace

import (
	"os"
	"time"

	"quire/internal/document"
	"quire/internal/storage/textfile"
)

// A journal that has gone or shrunk is left alone for so long, unless a key comes.
// Writing it at once would get in the way of the rm or cp that is still at work.
const upheavalPause = 300 * time.Millisecond

// watch follows the file and the journal, wherever they now are.
func (h *Driver) watch() {
	if h.watcher != nil {
		h.watcher.Close()
	}
	var targets []textfile.Target
	file, place := h.keeper.Path(), h.keeper.JournalFolder()
	if file != "" {
		targets = append(targets, textfile.Target{Path: file})
	}
	if place != "" {
		// A folder that is moved tells only a watch on the folder above it.
		for _, path := range []string{place.WatchPath(), relayFolder(place), string(place), h.env.StateDir} {
			targets = append(targets, textfile.Target{Path: path, Prompt: true})
		}
	}
	watcher := textfile.Watch(targets...)
	h.watcher = watcher
	h.look() // for what happened before watching began
	h.env.start(func() { h.follow(watcher, file, place.WatchPath()) })
}

// follow turns a watcher's reports into jobs, until it is closed.
func (h *Driver) follow(watcher *textfile.Watcher, file, journal string) {
	var calm <-chan time.Time
	size := sizeOf(journal)
	for {
		select {
		case <-calm:
			h.aside(h.poll)
			h.aside(h.checkBuiltIn)
		case changed, open := <-watcher.C:
			before := size
			size = sizeOf(journal)
			switch {
			case !open:
				return
			case changed == file:
				h.aside(h.look)
			case changed == journal && size >= max(before, 1):
				h.aside(h.poll)
			default:
				calm = time.After(upheavalPause)
			}
		}
	}
}

// sizeOf returns zero for a file that is not there.
func sizeOf(path string) int64 {
	info, err := os.Stat(path)
	if err != nil {
		return 0
	}
	return info.Size()
}

func (h *Driver) look() { h.tellIfNews(h.keeper.Look(false)) }

func (h *Driver) poll() { h.tellIfNews(h.keeper.Poll()) }

// tellIfNews spares the document the echoes of its own writes.
func (h *Driver) tellIfNews(e document.Event) {
	if e.IsNews() {
		h.report(e)
	}
}
