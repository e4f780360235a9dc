package feature_test

import (
	"testing"

	"quire/collab/wire"
	"quire/internal/document/filesync"
	"quire/internal/language"
	"quire/internal/review/remark"
	"quire/internal/text/search"
	"quire/ui/internal/dialog"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/job"
)

// outwait lets more time pass than any key is held for.
func (b *bench) outwait() { b.send(editor.Event{}, 5000) }

// answerIfAwaited is answer, for a job that the editor may have given up.
func (b *bench) answerIfAwaited(news job.News) {
	if b.Jobs().Awaited() != nil {
		b.answer(news)
	}
}

func TestALateDialogTakesNoTyping(t *testing.T) {
	project := &job.ProjectNews{Paths: []string{"b"}, Lines: []string{"2 files"}, Threads: []job.Thread{{Path: "/home/b"}}}
	news := job.News{Project: project, Picture: []*remark.Part{{}}}
	for name, start := range map[string]func(*bench){
		"sharing a folder":   func(b *bench) { b.run("share-folder") },
		"a folder's threads": func(b *bench) { b.run("folder-threads") },
		"a picture":          func(b *bench) { b.keys("Ctrl+T g 'a.png Enter") },
		"joining":            func(b *bench) { b.run("join"); b.pastes(someLink()); b.keys("Enter Enter") },
	} {
		t.Run(name, func(t *testing.T) {
			b := newBench(t, "a.quire", "")
			start(b)
			b.outwait()
			b.write("sa")
			b.answerIfAwaited(news)
			b.write("y")
			b.holds("say")

			start(b)
			b.outwait()
			b.keys("Ctrl+G '12")
			b.answerIfAwaited(news)
			b.shows("Go to line: 12")
		})
	}
}

func TestALateListOfResultsTakesNoTyping(t *testing.T) {
	b := servedBench(t, "")
	b.keys("Alt+G 'x Enter 'sa")
	b.answer(job.News{Hits: []search.Hit{{Path: "b.go", Line: 1, Text: "found"}}})
	b.keys("'y")
	b.holds("say")
	b.shows("found")

	b.run("replace-in-files")
	b.keys("'s Enter 'd Enter '!")
	b.answerIfAwaited(job.News{Answer: &language.Answer{Changes: []language.Change{change(b.version(), 0, 1, "d")}}})
	b.keys("Enter")
	b.holds("say!\n")
}

func TestABufferMayCloseWhileQuitWaits(t *testing.T) {
	b := newBench(t, "a", "a")
	b.press("x")
	b.opens("b")
	other := b.View().Buffer
	b.keys("Ctrl+Q y")
	b.Buffers().Close(other, false) // as the end of a deletion does
	b.saveEnds(1, filesync.Done, "")
	if !b.Ended() {
		t.Errorf("it has not quit:\n%s", b.grid)
	}
}

func TestTheProblemsOfAClosedFileGoAtOnce(t *testing.T) {
	b := servedBench(t, "")
	b.opens("b.go")
	b.after(editor.Event{Report: &language.Report{Version: b.version(), Problems: []language.Problem{{To: 1, Words: "bad"}}}})
	b.Buffers().Close(b.View().Buffer, false) // as following a peer does, after the problems were last updated
	b.keys("Alt+8")
	b.shows("No problems")
}

func TestFormatOnSaveLeavesAnUndoAlone(t *testing.T) {
	b := servedBench(t, "a=1\n")
	b.Env().Settings.FormatOnSave = true
	b.keys("End '0 Ctrl+S")
	asked := b.version()
	b.keys("Ctrl+Z")
	b.serverSays(language.Answer{Changes: []language.Change{change(asked, 1, 2, " = ")}})
	b.keys("Ctrl+Y")
	b.holds("a=10\n")
}

func TestEveryAnswerToAQuestionIsKeptInARecording(t *testing.T) {
	b := newBench(t, "a", "")
	(&dialog.Question{Force: func() {}}).Show(b)
	for key, want := range map[input.Key]editor.Intent{"y": editor.ForCommand, "N": editor.ForCommand, "f": editor.ForCommand, "g": editor.ForText} {
		if got := b.Intent(editor.Event{Time: b.Env().Millis(), Event: input.Event{Key: key}}); got != want {
			t.Errorf("%s is taken for %d, want %d", key, got, want)
		}
	}
}

func someLink() string {
	link, _ := wire.LinkFromSecret("http://127.0.0.1:1", [16]byte{1}) // nobody connects to it
	return link.String()
}

func TestFindStopsNoOtherWork(t *testing.T) {
	for _, script := range []string{"Ctrl+F 'b Enter Esc", "Ctrl+F 'b Esc F3", "Ctrl+R 'x Enter Enter", "Alt+H Ctrl+F 'b Esc Esc"} {
		b := newBench(t, "a", "b\na\n")
		b.keys("Alt+| 'sort Enter " + script)
		b.answerIfAwaited(job.News{Outputs: [][]byte{[]byte("a\nb\n")}})
		if got := b.text(); got != "a\nb\n" || b.Overlay() != nil {
			t.Errorf("%s leaves %q, and the overlay %v", script, got, b.Overlay())
		}
	}
}
