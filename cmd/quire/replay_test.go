//go:build unix

package main

import (
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"quire/internal/app/version"
	"quire/internal/dev/ptytest"
)

// segments returns the paths of a user's recordings that have a name.
func segments(u *ptytest.User, name string) []string {
	paths, _ := filepath.Glob(filepath.Join(u.State, "quire", "recordings", "*", name))
	return paths
}

// carried returns a new user who has nothing but a copy of a file, as b.jsonl.
func carried(t *testing.T, path string) *ptytest.User {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	u := ptytest.NewUser(t, "mender")
	u.WriteFile("b.jsonl", string(data))
	return u
}

// replaysAsShown waits until a running editor's recording ends on its screen,
// then kills it and returns a user who has that recording.
func replaysAsShown(t *testing.T, u *ptytest.User, term *ptytest.Term) *ptytest.User {
	t.Helper()
	var path, shown string
	term.WaitUntil(func() bool {
		for _, path = range segments(u, "current.jsonl") {
			shown = u.Run("replay", path).Stdout
		}
		return shown == term.Screen()
	})
	term.Kill()
	other := carried(t, path)
	succeed(t, other, "replay", "b.jsonl")
	return other
}

func eventsIn(bundle string) int { return strings.Count(bundle, "\n{\"event\":") }

func TestPlainRunReplaysAndWritesNothing(t *testing.T) {
	t.Parallel()
	u := ptytest.NewUser(t, "first")
	u.WriteFile("server.go", realFile(t))
	term := start(u, "server.go")
	term.Type("héllo 世界\r")
	term.Paste("pasted\n")
	term.Press("Ctrl+Z", "x", "Ctrl+S")
	term.WaitFor("saved")
	term.Press("Down", "y")
	term.WaitFor("/y/")
	term.Press("Ctrl+Q")
	term.WaitFor("Save changes")
	leave(t, term, "n")
	other := carried(t, segments(u, "current.jsonl")[0])
	if err := os.Remove(u.Path("server.go")); err != nil {
		t.Fatal(err)
	}
	if got := succeed(t, other, "replay", "b.jsonl"); !strings.Contains(got, "héllo 世界") || strings.Contains(got, "pasted") {
		t.Errorf("the last screen is\n%s", got)
	}
	if _, err := os.Stat(u.Path("server.go")); err == nil {
		t.Error("the replay saved the file")
	}
	for _, dir := range []string{other.Home, other.Dir, other.State, other.Config} {
		_ = filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
			if err == nil && !entry.IsDir() && path != other.Path("b.jsonl") {
				t.Errorf("the replay wrote %s", path)
			}
			return nil
		})
	}

	succeed(t, other, "replay", "b.jsonl", "--shrink", "--until", "o 世", "-o", "s.jsonl")
	if n := eventsIn(other.ReadFile("s.jsonl")); n != 4 || !strings.Contains(succeed(t, other, "replay", "s.jsonl"), "o 世") {
		t.Errorf("shrinking left %d events, want the opening and three keys", n)
	}
	refuse(t, other, 1, "never on screen", "replay", "b.jsonl", "--shrink", "--until", "nowhere", "-o", "s.jsonl")
	refuse(t, other, 1, "does not panic", "replay", "b.jsonl", "--shrink", "-o", "s.jsonl")
	refuse(t, other, 2, "needs -o", "replay", "b.jsonl", "--shrink")
}

func TestSharedRunReplaysAfterAKill(t *testing.T) {
	t.Parallel()
	p := together(t, "notes.txt", "one\ntwo\n")
	p.a.Type("left ")
	p.b.Press("Down")
	p.b.Type("right ")
	p.waitFor("left one")
	p.waitFor("right two")
	p.b.Resize(60, 20)
	p.b.Press("Ctrl+Z")
	p.a.WaitGone("right")
	_, secret, _ := strings.Cut(p.link, "#")
	if strings.Contains(replaysAsShown(t, p.second, p.b).ReadFile("b.jsonl"), secret) {
		t.Error("the recording holds the link's secret")
	}
}

func TestHugeFileReplaysFromTheBlocksRead(t *testing.T) {
	t.Parallel()
	u, _, lines := hugeFile(t)
	term := start(u, "huge.log")
	term.Press("Ctrl+End")
	term.WaitFor(fmt.Sprintf("%d bottom", lines))
	term.Press("PgUp", "Ctrl+End", "!")
	term.WaitFor("bottom!")
	if size := len(replaysAsShown(t, u, term).ReadFile("b.jsonl")); size > 2<<20 {
		t.Errorf("the recording has %d bytes", size)
	}
}

func TestRunReplaysAcrossCheckpoints(t *testing.T) {
	t.Parallel()
	u := ptytest.NewUser(t, "first")
	term := start(u, "long.txt")
	for i := 0; len(segments(u, "previous.jsonl")) == 0; i++ {
		term.Press("Ctrl+A")
		term.Paste(strings.Repeat("a line of the long text\n", 20_000) + fmt.Sprintf("paste %d.", i))
		term.WaitFor(fmt.Sprintf("paste %d.", i))
	}
	term.Type(" after")
	term.WaitFor(". after")
	term.Press("Ctrl+Z", "Ctrl+Z", "Ctrl+Z") // the last is of a step before the checkpoint
	term.WaitGone("after")
	other := replaysAsShown(t, u, term)
	_, later, _ := strings.Cut(other.ReadFile("b.jsonl"), "\n")
	both := carried(t, segments(u, "previous.jsonl")[0])
	both.WriteFile("b.jsonl", both.ReadFile("b.jsonl")+later)
	if got, want := succeed(t, both, "replay", "b.jsonl"), succeed(t, other, "replay", "b.jsonl"); got != want {
		t.Errorf("from the start it ends on\n%s\nand from the checkpoint on\n%s", got, want)
	}
}

func TestPrivateRunsLeaveNoRecording(t *testing.T) {
	t.Parallel()
	for _, args := range [][]string{{"--private", "a.txt"}, {"pass.a1/a.txt"}} {
		u := ptytest.NewUser(t, "first")
		if err := os.Mkdir(u.Path("pass.a1"), 0o700); err != nil {
			t.Fatal(err)
		}
		term := start(u, args...)
		term.Type("secret")
		term.Press("Ctrl+S")
		u.WaitForFile(args[len(args)-1], "secret\n")
		leave(t, term, "Ctrl+Q")
		if left := segments(u, "*"); len(left) > 0 {
			t.Errorf("quire %v left %v", args, left)
		}
	}
}

func TestBadBundles(t *testing.T) {
	t.Parallel()
	u := carried(t, "../../testdata/replays/typing.jsonl")
	whole := u.ReadFile("b.jsonl")
	lines := strings.SplitAfter(whole, "\n")
	otherHashes := regexp.MustCompile(`"hash":\d+`).ReplaceAllString(whole, `"hash":2`)
	for _, c := range []struct {
		bundle, words string
		code          int
	}{
		{strings.Join(lines[:3], ""), "cut off", 0},
		{strings.Join(lines[:3], "") + lines[3][:9], "cut off", 0},
		{lines[0] + lines[1] + "{}\n" + lines[2], "line 3 is damaged", 1},
		{strings.Replace(whole, `"version":1`, `"version":99`, 1), "newer Quire", 1},
		{otherHashes, "hashes are not compared", 0},
		{strings.Replace(otherHashes, "1.0.0", version.Number, 1), "at event 1 of", 1},
		{"some text\n", "not a bundle", 1},
	} {
		u.WriteFile("bad.jsonl", c.bundle)
		refuse(t, u, c.code, c.words, "replay", "bad.jsonl")
	}
	refuse(t, u, 1, "no such file", "replay", "absent.jsonl")
}

func TestBundlesOfEarlierReleasesReplay(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"1.0.0-outside-change", "1.0.0-shared-from-checkpoint"} {
		refuse(t, carried(t, "../../testdata/replays/"+name+".jsonl"), 0, "hashes are not compared", "replay", "b.jsonl")
	}
}

func TestPlayPausesStepsAndQuits(t *testing.T) {
	t.Parallel()
	u := carried(t, "../../testdata/replays/typing.jsonl")
	lines := strings.SplitAfter(u.ReadFile("b.jsonl"), "\n")
	slow := strings.Join(lines[:2], "") + regexp.MustCompile(`,"hash":\d+`).ReplaceAllString(lines[2], "")
	for i := range 300 {
		slow += fmt.Sprintf(`{"event":{"t":%d,"key":"z"}}`+"\n", i*1000)
	}
	u.WriteFile("b.jsonl", slow)
	term := u.Start("replay", "--play", "b.jsonl")
	term.WaitFor("playing 1x")
	term.Type(" ")
	term.WaitFor("paused 1x")
	var at int
	if _, err := fmt.Sscan(strings.Replace(term.Lines()[u.Height-1], "/", " ", 1), &at); err != nil {
		t.Fatal(err)
	}
	term.Press("Right")
	term.WaitFor(fmt.Sprintf(" %d/301 paused", at+1))
	term.Type("++++++++++ ")
	term.WaitFor("301/301 ended 1024x")
	term.WaitFor("zzzzzzzz")
	leave(t, term, "q")
}

// plantedFault makes an undo panic once a remote edit has been followed by a resize.
const plantedFault = `
func (e *Editor) Handle(event Event) []Effect {
	if e.Document() == nil {
		return e.soundHandle(event)
	}
	doc := e.Document()
	before := doc.Edits()
	effects := e.soundHandle(event)
	switch edited := doc.Edits() != before; {
	case edited && event.Document != nil && event.Document.Relay != nil:
		e.planted = 1
	case e.planted == 1 && event.Size != nil:
		e.planted = 2
	case e.planted == 2 && edited && event.Key == "Ctrl+Z":
		panic("planted")
	}
	return effects
}
`

// faultyQuire builds quire with the planted fault, and changes no source.
func faultyQuire(t *testing.T) string {
	t.Helper()
	path, _ := filepath.Abs("../../ui/internal/editor/editor.go")
	source, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	u := ptytest.NewUser(t, "builder")
	u.WriteFile("editor.go", strings.NewReplacer(
		"(e *Editor) Handle(", "(e *Editor) soundHandle(", "type Editor struct {", "type Editor struct { planted int;",
	).Replace(string(source))+plantedFault)
	overlay, _ := json.Marshal(map[string]map[string]string{"Replace": {path: u.Path("editor.go")}})
	u.WriteFile("overlay.json", string(overlay))
	if out, err := exec.Command("go", "build", "-buildvcs=false", "-ldflags=-w", "-overlay", u.Path("overlay.json"), "-o", u.Path("quire"), ".").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return u.Path("quire")
}

func TestCrashReplaysAndShrinks(t *testing.T) {
	t.Parallel()
	faulty, first, second := faultyQuire(t), ptytest.NewUser(t, "first"), ptytest.NewUser(t, "second")
	first.WriteFile("notes.txt", "start\n")
	first.Width, first.Height, second.Width, second.Height = 120, 60, 120, 60
	a := first.StartCommand(first.Command(faulty, "share", "notes.txt"))
	a.WaitFor("http://")
	b := start(second, "join", strings.TrimSpace(succeed(t, first, "link", "notes.txt")))
	a.WaitFor("second")
	for i := range 10 { // each builds on all that the other has typed
		a.Type(strings.Repeat("some words ", 46) + fmt.Sprintf("\ra%d.", i))
		b.Press("Ctrl+End")
		b.WaitFor(fmt.Sprintf("a%d.", i))
		b.Type(fmt.Sprintf("b%d. ", i))
		a.WaitFor(fmt.Sprintf("b%d.", i))
	}
	a.Resize(200, 70)
	a.WaitUntil(func() bool { return strings.TrimSpace(a.Lines()[69]) != "" })
	a.Type("kept undone\x1a")
	if code := a.Wait(); code != 1 || !a.Restored() {
		t.Fatalf("exit %d, terminal restored: %v\n%s", code, a.Restored(), a.Screen())
	}
	if text := succeed(t, first, "cat", "notes.txt"); !strings.Contains(text, "kept ") || strings.Count(text, "some words") != 460 {
		t.Errorf("the typing is not kept:\n%s", text)
	}
	said := strings.ReplaceAll(a.Output(), "\r", "")
	printed, stack := regexp.MustCompile(`\n  quire replay (\S+)\n`).FindStringSubmatch(said), regexp.MustCompile(`panic: planted\n(\t.*\n)+`).FindString(said)
	if printed == nil || !strings.Contains(stack, "editor.go:") {
		t.Fatalf("no command or no stack:\n%s", a.Screen())
	}

	u := carried(t, printed[1])
	if r := u.RunCommand(u.Command(faulty, "replay", "b.jsonl", "--shrink", "-o", "s.jsonl")); r.Code != 0 {
		t.Fatal(r.Stderr)
	}
	for _, name := range []string{"b.jsonl", "s.jsonl"} {
		r := u.RunCommand(u.Command(faulty, "replay", name))
		if r.Code != 1 || !strings.HasPrefix(r.Stderr, stack+"The replay panicked") {
			t.Errorf("%s gives exit %d and\n%s\nwant\n%s", name, r.Code, r.Stderr, stack)
		}
		succeed(t, u, "replay", name) // with the fault mended
	}
	before, after := eventsIn(u.ReadFile("b.jsonl")), eventsIn(u.ReadFile("s.jsonl"))
	if t.Logf("%d events shrank to %d", before, after); before < 5000 || after >= 20 {
		t.Error("want at least 5,000, then under 20")
	}
}
