package monkey

import (
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"quire/internal/app/version"
	"quire/internal/document"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/replay"
	"quire/ui/internal/screen"
)

// sharedWorld returns one whose window has shared a file with a peer, who may edit.
func sharedWorld(every int, path, text string) (*world, *room) {
	w := worldWithFile(1, every, path, text)
	w.me.share()
	w.me.deliver(all)
	w.me.press("Esc")
	w.rooms[0].runPeer()
	return w, w.rooms[0]
}

func TestACollisionShowsWithTheEventThatFindsIt(t *testing.T) {
	w, r := sharedWorld(never, "/home/a.txt", "word\n")
	r.apart(r.members[0], func() {
		for i, v := range []*window{w.me, r.peer} {
			v.deliver(all)
			v.press("Ctrl+Shift+Right")
			v.paste([]string{"left", "right"}[i])
			v.deliver(all)
		}
	})
	for w.me.Document().Review().Collisions() == 0 && len(w.me.news) > 0 {
		w.me.deliver(1)
	}
	shown := screen.NewGrid(0, 0)
	w.me.Editor.Draw(shown)
	if !strings.Contains(shown.String(), "1 of 1") {
		t.Errorf("there is no panel:\n%s", shown)
	}
}

// selectWords selects the first place where the text has some words, with keys.
func (v *window) selectWords(words string) {
	v.deliver(all)
	at := strings.Index(v.Host().View().Text().String(), words)
	v.press(slices.Concat([]input.Key{"Ctrl+Home"}, slices.Repeat([]input.Key{"Right"}, at), slices.Repeat([]input.Key{"Shift+Right"}, len(words)))...)
}

func (v *window) write(text string) {
	for _, r := range text {
		v.press(input.Rune(r, 0))
	}
}

func (v *window) answer(command, words string) {
	v.run(command)
	v.write(words)
	v.press("Enter")
	v.deliver(all)
}

// reviewed returns a world in which two people have done most of what review can, and the file has been opened again.
func reviewed(path, head string) *world {
	w, r := sharedWorld(40, path, head+"The quick otter met a heron by the river.\nA badger sold seven walnuts.\n")
	w.checker.off = true
	w.resizeTo(input.Size{Width: 130, Height: 30})
	me, peer := w.me, r.peer
	me.selectWords("heron")
	me.answer("add-comment", "which wombat?")
	peer.selectWords("heron")
	peer.answer("reply", "that platypus")
	peer.run("suggest")
	peer.selectWords("seven")
	peer.write("eight") // as long as the word that it replaces
	peer.run("suggest")
	me.run("suggest")
	for _, pair := range [][2]string{{"quick", "leisurely"}, {"otter", "stoat"}} {
		me.selectWords(pair[0])
		me.write(pair[1])
	}
	if me.Document().Rich() {
		me.selectWords("river")
		me.answer("link", "https://echidna.example")
	}
	me.run("suggest")
	me.selectWords("seven")
	me.press("Left", "Alt+=", "Ctrl+Z", "Ctrl+Y")
	me.deliver(all)
	r.apart(r.members[0], func() {
		for i, v := range []*window{me, peer} {
			v.selectWords("walnuts")
			v.write([]string{"12", "pomegranates"}[i]) // they must still differ once they are scrubbed
			v.deliver(all)
		}
	})
	me.deliver(all)
	me.run("save")
	me.deliver(all)
	me.run("new")
	me.deliver(all)
	me.run("next-tab")
	me.run("close")
	me.deliver(all)
	me.open(editor.Open{ID: 3, Request: document.Request{Path: path}})
	me.deliver(all)
	return w
}

func TestAScrubbedReviewHasNoWordsAndReplaysAlike(t *testing.T) {
	letters := regexp.MustCompile(`[a-zA-Z0-9]`)
	for path, head := range map[string]string{"/home/a.txt": "", "/home/a.quire": "quire 1\n"} {
		w := reviewed(path, head)
		shown := screen.NewGrid(0, 0)
		w.me.Editor.Draw(shown)
		if review := w.me.Document().Review(); review.Open() < 4 || review.Collisions() != 1 {
			t.Fatalf("the review has gone wrong:\n%s", shown)
		}
		for from, line := range w.sink.lines {
			if from > 0 && line.Checkpoint == nil {
				continue
			}
			packed, err := replay.Pack(replay.NewBundle(version.Number, w.sink.lines[from:]...), true)
			must(err)
			for _, word := range strings.Fields("wombat platypus echidna heron otter stoat quick leisurely walnuts pomegranates") {
				if found := holding(packed.Bundle, word); found != "" {
					t.Fatalf("%s: %q is left in %s", path, word, found)
				}
			}
			p, err := replay.Run(packed.Bundle)
			must(err)
			if packed.Unlike+packed.Departed+p.Departed != 0 || letters.ReplaceAllString(p.Screen().String(), "x") != letters.ReplaceAllString(shown.String(), "x") {
				t.Fatalf("%s, from line %d: unlike at event %d, it ends on\n%s\nand the run on\n%s", path, from, packed.Unlike, p.Screen(), shown)
			}
		}
	}
}

func TestARefusedCommentLinkReplays(t *testing.T) {
	w, r := sharedWorld(never, "/home/a.txt", "word\n")
	var sink memorySink
	sink.every = never
	viewer := w.newWindow("Viewer", &sink, input.Size{Width: 60, Height: 8})
	r.join(viewer, r.link.ViewThreads())
	viewer.run("copy-comment-link")
	viewer.show()
	if err := checkReplays(replay.NewBundle(version.Number, sink.lines...)); err != nil || viewer.Asking() {
		t.Errorf("it is offered, or: %v", err)
	}
}

func TestAuthorsAreFoundAgainInANewHistory(t *testing.T) {
	w := worldWith(1, never, "word\n")
	w.me.run("authors")
	w.now = w.now.Add(time.Hour)
	if err := attempt(func() { // each event is checked against a checkpoint
		w.saveAs("/home/b.txt")
		w.me.deliver(all)
		w.me.deliver(all)
	}); err != nil {
		t.Error(err)
	}
}

func TestThePanelGoesWhenTheCursorIsMovedOutOfAGrapheme(t *testing.T) {
	w, r := sharedWorld(never, "/home/a.txt", "one\n\u0301two\n"+strings.Repeat("more\n", 9))
	w.me.selectWords("one")
	w.me.answer("add-comment", "why?")
	if err := attempt(func() {
		r.peer.selectWords("one")
		r.peer.press("Right", "Delete")
		r.peer.deliver(all)
		w.me.deliver(all)
	}); err != nil {
		t.Error(err)
	}
}

func TestACardFollowsAnEditToItsWords(t *testing.T) {
	w := worldWith(1, never, "one two three four\n")
	w.resizeTo(input.Size{Width: 130, Height: 12})
	w.me.run("suggest")
	w.me.selectWords("one two three four")
	w.me.paste("one two three five")
	w.me.run("suggest")
	if err := attempt(func() {
		for _, words := range []string{"one", "two"} {
			w.me.selectWords(words)
			w.me.press("Left", "Right", "x")
			w.me.deliver(all)
		}
	}); err != nil {
		t.Error(err)
	}
}
