package feature_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"quire/internal/document"
	"quire/internal/review/remark"
	"quire/internal/review/threads"
	"quire/piece"
	"quire/ui/internal/editing"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/screen"
)

func (b *bench) resize(width, height int) {
	b.send(editor.Event{Event: input.Event{Size: &input.Size{Width: width, Height: height}}}, 0)
}

// selects selects the first place where the text has some words.
func (b *bench) selects(words string) {
	b.t.Helper()
	at := strings.Index(b.View().Text().String(), words)
	if at < 0 {
		b.t.Fatalf("%q is not in %q", words, b.View().Text())
	}
	b.View().Select(editing.Selection{Anchor: at, Head: at + len(words)})
}

func (b *bench) lacks(words string) {
	b.t.Helper()
	if strings.Contains(b.grid.String(), words) {
		b.t.Fatalf("%q is on the screen:\n%s", words, b.grid)
	}
}

func TestAThreadStandsInTheMarginOrInAPanel(t *testing.T) {
	b := newBench(t, "a.go", "package a\n\nconst limit = 30\n")
	b.selects("limit")
	b.keys("Alt+Q 'why·thirty? Enter Alt+Enter 'it·was·sixty Enter")
	b.holds("package a\n\nconst limit = 30\n")
	if x, y, _ := b.find("why thirty?"); x < 80 || y != 3 {
		t.Errorf("at 120 columns the comment is at %d, %d", x, y)
	}
	b.press("Ctrl+Home")
	b.shows("1 reply")
	if _, _, look := b.find("limit"); look.Bg != b.Env().Theme.Commented.Bg {
		t.Errorf("its word looks like %+v", look)
	}
	b.resize(80, 24)
	b.lacks("why thirty?")
	b.press("Alt+;")
	if x, y, _ := b.find("it was sixty"); x > 4 || y != 21 {
		t.Errorf("at 80 columns the reply is at %d, %d", x, y)
	}
	b.press("Esc")
	b.lacks("why thirty?")
	b.selects("const limit = 30")
	b.keys("Delete Alt+;")
	b.shows("“limit”")
	b.shows("Its words are gone.")
	b.press("Alt+X")
	b.lacks("1 thread")
	b.run("threads")
	b.press("Enter")
	b.run("reopen")
	b.shows("1 thread")
}

// Each script gives the same text when it is typed, and when it is suggested and then accepted.
func TestAParagraphAfterAHeadingIsOneSuggestion(t *testing.T) {
	b := newBench(t, "a.quire", "")
	b.keys("'Top Ctrl+T 1 Enter 'last Ctrl+Home End Alt+U Enter 'new")
	if n := b.View().Doc.Review().Open(); n != 1 {
		t.Errorf("%d threads", n)
	}
	b.run("accept-all")
	b.holds("Top\nnew\nlast")
	if props := b.View().State().ParagraphProps(4); props != (piece.Props{}) {
		t.Errorf("the new paragraph has %v", props)
	}
}

func TestSuggestingLeavesTheTextAloneUntilItIsAccepted(t *testing.T) {
	const text = "one two\n\tthree four\nfive\n"
	for _, script := range []string{
		"End '·and·a·half", "End Backspace Backspace 'en Backspace Backspace Backspace 'ten", "Delete Delete 'a Delete",
		"End 'xz Left 'y", "Down End Enter 'new", "End Alt+Backspace Alt+Backspace 'none", "Ctrl+A Tab", "Alt+Down", "Ctrl+/",
		"Shift+End Ctrl+X Ctrl+End Ctrl+V", "End Delete", "Ctrl+End 'a·b Ctrl+Z 'c",
	} {
		typed, suggested := newBench(t, "a.py", text), newBench(t, "a.py", text)
		suggested.press("Alt+U")
		for _, b := range []*bench{typed, suggested} {
			for word := range strings.FieldsSeq(script) {
				b.keys(word)
				b.finishJobs()
			}
		}
		suggested.holds(text)
		if suggested.View().Doc.File().Dirty() {
			t.Errorf("%s: the file is modified", script)
		}
		suggested.run("accept-all")
		if suggested.text() != typed.text() || typed.text() == text {
			t.Errorf("%s: accepting gives %q, and typing %q", script, suggested.text(), typed.text())
		}
		suggested.press("Ctrl+Z")
		suggested.holds(text)
	}
}

func TestNoCommandCopiesASuggestionIntoTheText(t *testing.T) {
	b := newBench(t, "a.txt", "one\ntwo\n")
	b.keys("Alt+U End '·more Enter 'new Alt+U")
	b.shows("  1 one more")
	b.shows("    new")
	b.shows("  2 two")
	b.keys("Down Up")
	b.shows("Ln 1, Col 4")
	b.keys("Up")
	b.shows("Ln 1, Col 1")
	b.keys("Ctrl+A Ctrl+C Ctrl+End Ctrl+V")
	b.finishJobs()
	b.holds("one\ntwo\none\ntwo\n")
}

func TestAFormatIsSuggestedAndTakenBack(t *testing.T) {
	b := newBench(t, "a.quire", "quire 1\nThe boats came late\n")
	b.press("Alt+U")
	b.selects("late")
	b.press("Ctrl+B", "Home")
	if _, _, look := b.find("late"); look.Attr&screen.Bold == 0 || b.View().Doc.Text().PropsAt(16).Get("bold") != "" {
		t.Errorf("it looks like %+v, and the text has %v", look, b.View().Doc.Text().PropsAt(16))
	}
	b.shows("Format: bold")
	b.selects("late")
	b.press("Ctrl+B")
	b.lacks("1 thread")
	b.keys("Ctrl+Z Alt+=")
	if got := b.View().Doc.Text().PropsAt(16).Get("bold"); got != "on" {
		t.Errorf("after accepting, bold is %q", got)
	}
}

func TestGitsConflictsHaveTheKeysOfACollision(t *testing.T) {
	const text = "a\n<<<<<<< HEAD\nours\n||||||| base\nold\n=======\ntheirs\n>>>>>>> topic\nz\n"
	for key, want := range map[input.Key]string{"Alt+1": "a\nours\nz\n", "Alt+2": "a\ntheirs\nz\n", "Alt+3": "a\nours\ntheirs\nz\n"} {
		b := newBench(t, "a.txt", text)
		b.shows("1 conflict")
		_, _, ours := b.find("ours")
		if _, _, theirs := b.find("theirs"); ours != b.Env().Theme.Ours || theirs != b.Env().Theme.Theirs {
			t.Errorf("the sides look like %+v and %+v", ours, theirs)
		}
		b.press("Alt+0", key)
		b.holds(want)
		b.lacks("1 conflict")
		b.press("Ctrl+Z")
		b.shows("1 conflict")
	}
}

func TestACommentIsNeverAnEscapeCode(t *testing.T) {
	b := newBench(t, "a.txt", "one two\n")
	_, err := b.View().Doc.Review().Comment(0, 3, "\x1b]52;c;aGk=\a\u009b2J\r\xff end")
	b.Fail(err)
	for _, step := range []func(){func() { b.press("Alt+;") }, func() { b.press("Alt+9") }, func() { b.press("Esc"); b.run("threads") }} {
		step()
		b.shows("end")
		if strings.ContainsAny(b.grid.String(), "\x1b\a\u009b\r") {
			t.Fatalf("the screen is %q", b.grid)
		}
	}
}

// withThreads returns an editor in the middle of 6,000 lines, with so many threads spread through them. Half are suggestions.
func withThreads(t testing.TB, name, line string, n int) *bench {
	const lines = 6000
	var text strings.Builder
	for i := range lines {
		fmt.Fprintf(&text, line, i)
	}
	maker, b := newBench(t, name, text.String()), newBench(t, name, text.String())
	review := maker.View().Doc.Review()
	for i := range n {
		at, _ := maker.View().Text().LineStart(i * lines / n)
		var err error
		if i%2 == 0 {
			_, err = review.Comment(at+5, at+10, "A comment of the usual length, which takes two or three rows of the margin.")
		} else {
			_, err = review.Propose(at+5, at+10, "other", "")
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	b.toDocument(document.Event{Review: &remark.News{Batch: remark.Batch{Records: review.Records()}}})
	if got := b.View().Doc.Review().Open(); got != n {
		t.Fatalf("%d threads are open", got)
	}
	b.keys("Ctrl+G '3003 Enter End 'yz") // at its saved length, a text would be hashed at every other key
	b.rest()
	return b
}

// BenchmarkKeyWithThreads takes turns between an editor with 1,000 open threads and one with none. A key includes its paint.
func BenchmarkKeyWithThreads(b *testing.B) {
	for _, width := range []int{80, 140} {
		b.Run(fmt.Sprint(width, " columns"), func(b *testing.B) {
			var spent [2]time.Duration
			var editors [2]*bench
			for i, n := range []int{0, 1000} {
				editors[i] = withThreads(b, "a.txt", "some words, in line %d, which is of the usual length\n", n)
				editors[i].resize(width, 40)
			}
			for b.Loop() {
				for i, e := range editors {
					start := time.Now()
					e.press("x", "Backspace")
					spent[i] += time.Since(start)
				}
			}
			b.ReportMetric(float64(spent[0].Microseconds())/float64(2*b.N), "µs/key-with-none")
			b.ReportMetric(float64(spent[1])/float64(spent[0]), "times")
		})
	}
}

func TestTypingGoesOnAfterWordsThatAreAccepted(t *testing.T) {
	b := newBench(t, "a.txt", "Hello.\n")
	b.keys("Alt+U End '·One·two")
	_, err := b.View().Doc.Review().Accept(b.View().Doc.Review().Suggestions()...)
	b.Fail(err)
	b.keys("'·three")
	b.run("accept-all")
	b.holds("Hello. One two three\n")
}

func TestACommentIsKeptUntilItIsPosted(t *testing.T) {
	b := newBench(t, "a.txt", "ninety days\n")
	b.resize(40, 12)
	b.keys("Alt+Q 'A·comment·that·takes·more·than·one·row Alt+Enter 'of·the·screen")
	b.shows("Comment: A comment that takes more")
	b.shows("         of the screen")
	b.keys("Esc Alt+Q")
	b.Fail(b.View().Doc.Edit([]piece.Edit{{To: 6, Text: "thirty"}}, false)) // as a peer would
	b.press("Enter")
	got := b.View().Doc.Review().Where((*threads.Thread).IsOpen)[0]
	if got.Quote() != "ninety" || got.Fit != threads.Gone || !strings.HasSuffix(string(got.Opener.Text), "one row\nof the screen") {
		t.Errorf("the thread is %+v, and says %q", got, got.Opener.Text)
	}
}
