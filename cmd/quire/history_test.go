//go:build unix

package main

import (
	"encoding/json"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"quire/collab"
	"quire/internal/dev/ptytest"
	"quire/internal/document/record"
	"quire/internal/storage/journal"
	"quire/internal/text/history"
	"quire/piece"
	"quire/undo"
)

func jsonLines[T logEntry | blameEntry](t *testing.T, u *ptytest.User, args ...string) (entries []T) {
	t.Helper()
	for line := range strings.Lines(succeed(t, u, append(args, "--json")...)) {
		var entry T
		noError(t, json.Unmarshal([]byte(line), &entry))
		entries = append(entries, entry)
	}
	return entries
}

func wantPrinted(t *testing.T, u *ptytest.User, want string, args ...string) {
	t.Helper()
	if got := succeed(t, u, args...); got != want {
		t.Errorf("quire %v printed %q, want %q", args, got, want)
	}
}

func TestHistoryOfTwoAuthors(t *testing.T) {
	t.Parallel()
	const base, end = "one\ntwo\n", "one\nnew\ntwo\n"
	p := together(t, "a.txt", base)
	p.b.Press("End")
	p.b.Type("\rnew")
	p.first.WaitForFile("a.txt", end)
	u := p.first

	log := jsonLines[logEntry](t, u, "log", "a.txt")
	last := log[len(log)-1]
	if log[0].N != 0 || log[0].Author != "first" || last.N != len(log)-1 || last.Author != "second" {
		t.Errorf("the log is %+v", log)
	}
	var blamed string
	for _, line := range jsonLines[blameEntry](t, u, "blame", "a.txt") {
		blamed += fmt.Sprintln(line.Line, line.Author, line.Text)
	}
	if blamed != "1 first one\n2 second new\n3 first two\n" {
		t.Errorf("blame gave\n%s", blamed)
	}
	if got := succeed(t, u, "log", "a.txt"); strings.Count(got, "\n") != 2 || !strings.Contains(got, "second  +4 -0") {
		t.Errorf("log printed\n%s", got)
	}
	for at, want := range map[string]string{"0": base, strconv.Itoa(last.N): end, last.Time: end, "0s": end, "10m": base} {
		wantPrinted(t, u, want, "cat", "a.txt", "--at", at)
	}
	wantPrinted(t, ptytest.NewUser(t, "third"), base, "cat", p.link, "--at", "0")
	wantPrinted(t, u, "--- a.txt\t(version 0)\n+++ a.txt\t(version "+strconv.Itoa(last.N)+")\n@@ -1,2 +1,3 @@\n one\n+new\n two\n", "diff", "a.txt")
	for _, at := range []string{"99", "-1", "draft", "2001-01-01", ""} {
		refuse(t, u, 1, "there is no version", "cat", "a.txt", "--at="+at)
	}
	refuse(t, u, 1, "is open", "forget", "a.txt", "--force")
	leave(t, p.a, "Ctrl+Q")
	refuse(t, u, 1, "its link", "forget", "a.txt")
}

func TestHistoryOfNothingOrOfADeletedFile(t *testing.T) {
	u := ownerOf(t, "a.txt", "\x1b]0;title\a\n")
	for _, name := range []string{"log", "blame", "diff", "forget"} {
		refuse(t, u, 1, "no history", name, "a.txt")
	}
	refuse(t, u, 1, "no history", "cat", "a.txt", "--at", "0")
	refuse(t, u, 1, "there is no file", "log", "b.txt")

	term := start(u, "a.txt")
	term.Type("x")
	leave(t, term, "Ctrl+S", "Ctrl+Q")
	for _, name := range []string{"blame", "diff", "cat"} {
		term = u.Start(name, "a.txt")
		if term.Wait(); strings.Contains(term.Output(), "\x1b]0;") || !strings.Contains(term.Output(), "title") {
			t.Errorf("%s wrote %q to a terminal", name, term.Output())
		}
	}
	noError(t, os.Remove(u.Path("a.txt")))
	wantPrinted(t, u, "x\x1b]0;title\a\n", "cat", "a.txt", "--at", "1")
}

func TestForgetLeavesNoTrace(t *testing.T) {
	u := ownerOf(t, "a.txt", "kept\n")
	term := start(u, "a.txt")
	term.Type("sec")
	awaitJournal(u, term, "a.txt", "seckept\n")
	refuse(t, u, 1, "is open", "forget", "a.txt")
	typeAndTerminate(term, "ret")
	refuse(t, u, 1, "unsaved edits; add --force", "forget", "a.txt")
	opensAs(t, u, "a.txt", "secretkept\n")

	rescued := filepath.Join(u.State, "quire", "rescued")
	noError(t, os.MkdirAll(rescued, 0o700),
		os.WriteFile(filepath.Join(rescued, "17-a.txt.txt"), nil, 0o600), os.WriteFile(filepath.Join(rescued, "17-b-a.txt.txt"), nil, 0o600))
	succeed(t, u, "forget", "a.txt", "--force")
	noError(t, filepath.WalkDir(u.State, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && entry.Name() != "17-b-a.txt.txt" {
			t.Errorf("%s is left", path)
		}
		return err
	}), os.Remove(filepath.Join(rescued, "17-b-a.txt.txt")))
	opensAs(t, u, "a.txt", "kept\n")

	term = start(u, "a.txt")
	term.Type("x")
	leave(t, term, "Ctrl+S", "Ctrl+Q")
	succeed(t, u, "forget", "a.txt")
	refuse(t, u, 1, "no history", "log", "a.txt")
}

func hasCheckpoint(t *testing.T, place journal.Folder) (found bool) {
	t.Helper()
	j := journal.Open(place)
	noError(t, j.Locked(func(tx *journal.Tx) error {
		records, err := tx.Latest()
		for _, r := range records {
			found = found || r.Kind == record.CheckpointKind
		}
		return err
	}), j.Close())
	return found
}

func TestUndoAndRedoSurviveARestart(t *testing.T) {
	for _, checkpointed := range []bool{false, true} {
		t.Run(fmt.Sprint("checkpointed=", checkpointed), func(t *testing.T) {
			u := ownerOf(t, "a.txt", "|\n")
			term, typed := start(u, "a.txt"), ""
			for n := 0; n == 0 || checkpointed && n < 24; n++ {
				term.Paste("p")
				typed += "p"
				term.WaitFor(typed + "|")
			}
			leave(t, term, "Ctrl+S", "Ctrl+Q")
			if got := hasCheckpoint(t, journalPlace(t, u, "a.txt")); got != checkpointed {
				t.Fatalf("the journal has a checkpoint: %v", got)
			}
			for _, step := range [][2]string{{"Ctrl+Z", typed[1:]}, {"Ctrl+Y", typed}} {
				term = start(u, "a.txt")
				term.Press(step[0])
				awaitJournal(u, term, "a.txt", step[1]+"|\n")
				leave(t, term, "Ctrl+S", "Ctrl+Q")
			}
			wantPrinted(t, u, "p|\n", "cat", "a.txt", "--at", "1")
		})
	}
}

// timelineOf returns a history whose versions are the texts, and then a name for version 1.
func timelineOf(t *testing.T, texts []string) *history.Timeline {
	t.Helper()
	base := piece.FromString(texts[0])
	r := collab.New(1, base)
	build := func() *history.Timeline {
		timeline, err := history.New(base, history.Stamp{}, r.Since(nil))
		noError(t, err)
		return timeline
	}
	for i, text := range texts[1:] {
		noError(t, r.Edit(undo.Meta{Time: int64(i+1) * 3600}, piece.Edit{Text: "x"}, piece.Edit{To: len(texts[i]) + 1, Text: text}))
	}
	noError(t, r.Edit(undo.Meta{Time: 1 << 30}, build().NameEdits(1, "first draft", r.Text().Len())...))
	return build()
}

func TestVersionsByNameAndTime(t *testing.T) {
	timeline, now := timelineOf(t, []string{"", "a", "b", "c"}), time.Unix(4*3600, 0).UTC()
	for spec, want := range map[string]int{"first draft": 1, "90m": 2, "0d": 3, "01:59": 1, "1970-01-01 02:00:00": 2, "1970-01-02": 3, "1970-01-01T02:00:00+01:00": 1} {
		if got, err := versionOf(history.Lineage{timeline}, spec, now); got != want || err != nil {
			t.Errorf("%s is version %d (%v), want %d", spec, got, err, want)
		}
	}
}

func TestDiffAppliesWithPatch(t *testing.T) {
	if _, err := exec.LookPath("patch"); err != nil {
		t.Skip("patch is not installed")
	}
	u := ownerOf(t, "a b.txt", "")
	texts := []string{"", "a", "a\n", "a\nb", "a\r\nb\r\n", "a\r\nc\r\nb", "", "\n", "-- x\n\xff\n", "\r\n", ""}
	random := rand.New(rand.NewPCG(6, 0))
	words := []string{"a\n", "b c\n", "\n", "d ", "e\r\n", "long line\n"}
	var parts []string
	for range 60 {
		for range 1 + random.IntN(4) {
			parts = append(parts, words[random.IntN(len(words))])
			parts[random.IntN(len(parts))] = words[random.IntN(len(words))]
		}
		parts = parts[random.IntN(2):]
		texts = append(texts, strings.Join(parts, ""))
	}
	timeline := timelineOf(t, texts)
	for n := 1; n < len(texts); n++ {
		for _, v := range [][2]int{{n - 1, n}, {n, n - 1}} {
			var out strings.Builder
			p := &diffPrinter{out: newListing(&out)}
			noError(t, p.finish(diffVersions(p, history.Lineage{timeline}, "a b.txt", versionSpan{strconv.Itoa(v[0]), strconv.Itoa(v[1]), true})))
			u.WriteFile("a b.txt", texts[v[0]])
			cmd := u.Command("patch", "-p0", "-F0", "-f")
			cmd.Stdin = strings.NewReader(out.String())
			r := u.RunCommand(cmd)
			if got := u.ReadFile("a b.txt"); r.Code != 0 || got != texts[v[1]] || strings.Contains(r.Stdout, "offset") {
				t.Fatalf("%q became %q, want %q: %+v\n%s", texts[v[0]], got, texts[v[1]], r, &out)
			}
		}
	}
}
