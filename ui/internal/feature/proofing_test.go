package feature_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"quire/internal/document/form"
	"quire/internal/proof"
	"quire/internal/richtext/schema"
	"quire/internal/text/syntax"
	"quire/piece"
	"quire/ui/internal/editing"
	"quire/ui/internal/editor"
	"quire/ui/internal/feature"
	"quire/ui/internal/input"
	"quire/ui/internal/job"
	"quire/ui/internal/job/runner"
	"quire/ui/internal/screen"
)

// A proofBench is a bench whose jobs are done by one runner, with the real speller and patterns of its own.
type proofBench struct {
	*bench
	runner *runner.Runner
}

func proofing(t testing.TB, name, text string) proofBench {
	b := proofBench{startBench(t, editor.Start{Size: input.Size{Width: 100, Height: 24}, Colors: 256, Spell: true}), &runner.Runner{}}
	p, dir := &b.runner.Proofer, t.TempDir()
	t.Cleanup(p.Speller.Close)
	p.Speller.List.Path, p.Patterns.Folders = filepath.Join(dir, "words.txt"), []string{dir}
	data, err := form.Content{Path: name, Text: piece.FromString(text)}.Bytes()
	if err != nil || os.WriteFile(filepath.Join(dir, "hyph_en_US.dic"), []byte("UTF-8\n1na\n"), 0o600) != nil {
		t.Fatal("the files cannot be made", err)
	}
	b.send(editor.Event{Opened: &editor.Opened{ID: 1, Opening: opening(name, string(data))}}, 1e12)
	return b
}

func spelled(t *testing.T, name, text string) proofBench {
	b := proofing(t, name, text)
	b.needs("en")
	b.settle()
	return b
}

func (b proofBench) needs(language string) {
	if err := b.runner.Proofer.Speller.Ready(proof.ParseLanguage(language)); err != nil {
		b.t.Skip(err)
	}
}

func (b proofBench) settle() {
	for b.after(editor.Event{}); len(b.jobs) > 0; b.after(editor.Event{}) {
		j := b.jobs[0]
		b.jobs = b.jobs[1:]
		b.runner.Run(b.t.Context(), j.Task, func(news job.News) { b.send(editor.Event{Job: &editor.JobNews{ID: j.ID, News: news}}, 1) })
	}
}

// underlines waits for the speller, and compares the underlined words.
func (b proofBench) underlines(want string) {
	b.t.Helper()
	b.settle()
	var marked strings.Builder
	for y, row := range strings.Split(b.grid.String(), "\n")[:20] {
		for x := range len(row) + 1 {
			if x < 100 && b.grid.At(x, y).Style.Attr&screen.Underline != 0 {
				marked.WriteString(b.grid.At(x, y).Text)
			} else {
				marked.WriteString(" ")
			}
		}
	}
	if got := strings.Join(strings.Fields(marked.String()), " "); got != want {
		b.t.Fatalf("%q is underlined, want %q:\n%s", got, want, b.grid)
	}
}

// elsewhere makes an edit that is not the view's own, as a peer's is.
func (b proofBench) elsewhere(e piece.Edit) {
	if err := b.View().Doc.Edit([]piece.Edit{e}, false); err != nil {
		b.t.Fatal(err)
	}
	b.send(editor.Event{}, 1)
}

func (b proofBench) setLanguage(tag string) {
	end := b.View().Text().Len()
	b.elsewhere(piece.Edit{From: end, To: end + 1, Key: schema.LanguageKey, Value: tag})
}

func (b proofBench) suggestions() {
	b.press("Alt+~")
	b.settle()
}

func TestMisspellingsAreUnderlinedButNotWhileTyped(t *testing.T) {
	b := spelled(t, "a.md", "A wrod, `cde`, doesn’t 日本語 שלום\n")
	b.underlines("wrod")
	b.keys("Ctrl+End 'helo")
	b.underlines("wrod")
	b.keys("'·doesn'")
	b.underlines("wrod helo")
	b.keys("Left")
	b.underlines("wrod helo doesn")
	b.run("spelling")
	b.underlines("")
	b.run("spelling")
	b.underlines("wrod helo doesn")
	spelled(t, "a.go", "// wrod\n").underlines("")
}

func TestSpellingFollowsFormatsAndLanguage(t *testing.T) {
	b := spelled(t, "a.quire", "window fenêtre")
	b.needs("fr")
	b.underlines("fenêtre")
	b.setLanguage("zxx")
	b.underlines("")
	b.suggestions()
	b.shows("no dictionary for zxx; install")
	b.setLanguage("fr")
	b.underlines("window")
	b.keys("Ctrl+A Ctrl+T m")
	b.underlines("")

	b = spelled(t, "a.md", "---\nlang: frx\n---\nwindow fenêtre")
	b.underlines("")
	b.keys("Down End Backspace")
	b.underlines("window")
}

func TestAReplacementKeepsFormats(t *testing.T) {
	b := spelled(t, "a.quire", "It dosn’t matter")
	b.elsewhere(piece.Edit{From: 3, To: 5, Key: schema.Bold, Value: schema.On})
	b.suggestions()
	b.keys("'doesn’t Enter")
	b.holds("It doesn’t matter")
	if text := b.View().Text(); text.PropsAt(4).Get(schema.Bold) == "" || text.PropsAt(5).Get(schema.Bold) != "" {
		t.Error("the first two letters are not the bold ones")
	}
	b.suggestions()
	b.shows("No word on the screen is misspelt.")
	b.press("Ctrl+Z")
	b.holds("It dosn’t matter")
}

func TestAReplacementIsASuggestionWhileSuggesting(t *testing.T) {
	b := spelled(t, "a.txt", "a wrod\n")
	b.press("Alt+U")
	b.suggestions()
	b.keys("'word Enter")
	b.holds("a wrod\n")
	if shown := b.View().Shown().String(); b.View().Doc.Review().Open() != 1 || !strings.Contains(shown, "word") {
		t.Errorf("the preview is %q", shown)
	}
}

func TestAReplacementFollowsItsWordOrIsRefused(t *testing.T) {
	for at, want := range map[int]string{0: "sa word\n", 3: "a wsrod\n", 6: "a wrods\n"} {
		b := spelled(t, "a.txt", "a wrod\n")
		b.suggestions()
		b.elsewhere(piece.Edit{From: at, To: at, Text: "s"})
		b.keys("'word Enter")
		b.holds(want)
		if at > 0 {
			b.shows("changed meanwhile")
		}
	}
}

func TestALearntWordIsRight(t *testing.T) {
	b := spelled(t, "a.txt", "zorblat wrod Zorblat\n")
	b.suggestions()
	b.keys("'word·list Enter")
	b.underlines("wrod")
	b.holds("zorblat wrod Zorblat\n")
}

func TestWithNoSpellerOnlyTheCommandSaysSo(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	b := proofing(t, "a.md", "wrod")
	b.settle()
	b.keys("'more")
	b.after(editor.Event{})
	for _, j := range b.jobs {
		if _, spells := j.Task.(job.Spell); spells {
			t.Error("it asks again")
		}
	}
	b.lacks("install")
	b.suggestions()
	b.shows("install hunspell or aspell")
}

func TestJustifiedWordsAreHyphenated(t *testing.T) {
	text := strings.Repeat("banananana ", 30)
	b := proofing(t, "a.quire", text)
	b.run("spelling")
	b.settle()
	b.keys("End Left")
	b.elsewhere(piece.Edit{Text: "x"})
	b.after(editor.Event{})
	if len(b.jobs) > 0 {
		t.Fatalf("with nothing justified it asks for %T", b.jobs[0].Task)
	}
	b.keys("Ctrl+T j")
	b.settle()
	b.shows("a-")
	b.holds("x" + text)

	before := b.grid.String()
	checkpoint, err := b.Checkpoint()
	if err != nil {
		t.Fatal(err)
	}
	restored, err := editor.Restore(checkpoint, feature.All())
	if err != nil {
		t.Fatal(err)
	}
	b.use(restored)
	b.Draw(b.grid)
	if b.grid.String() != before {
		t.Errorf("a checkpoint shows\n%s\nand not\n%s", b.grid, before)
	}
	b.setLanguage("fi")
	b.settle()
	b.lacks("a-")
}

func TestCodeBlocksAreColoured(t *testing.T) {
	b := proofing(t, "a.quire", "func in prose\nfunc main() { /*\ninside */ return }\nbetween\nlambda x")
	b.run("spelling")
	b.View().Select(editing.Selection{Anchor: 14, Head: 35})
	b.keys("Ctrl+T p Ctrl+End Ctrl+T p")
	b.settle()
	b.wantKind("func in", syntax.Plain)
	b.wantKind("return", syntax.Keyword)
	b.wantKind("inside", syntax.Comment)
	b.wantKind("lambda", syntax.String)
	end := b.View().Text().Len()
	b.elsewhere(piece.Edit{From: end - 8, To: end + 1, Key: schema.Language, Value: "python title=a"})
	b.settle()
	b.wantKind("lambda", syntax.Keyword)
	b.keys("Ctrl+T 0")
	b.settle()
	b.wantKind("lambda", syntax.Plain)
}

// Proofing is done by jobs, so all that a key pays for is moving and painting what they found.
func BenchmarkKeyWithProofing(b *testing.B) {
	for name, on := range map[string]bool{"off": false, "on": true} {
		b.Run(name, func(b *testing.B) {
			s := proofing(b, "a.quire", strings.Repeat(strings.Repeat("A national banana is a wrod or two. ", 10)+"\n", 1000))
			s.needs("en")
			s.Env().Settings.Spelling, s.Env().Settings.Hyphenate = on, on
			s.keys("Ctrl+A Ctrl+T j Ctrl+Home PgDn PgDn PgDn PgDn")
			s.settle()
			for b.Loop() {
				s.act("x", "Backspace")
			}
		})
	}
}
