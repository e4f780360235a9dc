//go:build unix

package main

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"quire/internal/dev/ptytest"
	"quire/internal/document/record"
	"quire/internal/document/rewrite"
	"quire/piece"
	"quire/undo"
)

// laidOpen returns a bundle with everything in it decoded, every way that it can be.
func laidOpen(bundle string) string {
	var all, keys, inserted strings.Builder
	w := rewrite.Rewriter{
		Value: func(v reflect.Value) {
			data, _ := json.Marshal(v.Interface())
			all.Write(data)
			changes, _ := reflect.TypeAssert[[]undo.Change](v)
			for _, c := range changes {
				for _, op := range c.Ops {
					inserted.WriteString(op.Text)
					all.WriteString(op.Props.String())
				}
			}
		},
		Text: func(t piece.Text) piece.Text {
			fmt.Fprintln(&all, t.String())
			for run := range t.Runs(0, t.Len()+1) {
				all.WriteString(run.Props.String())
			}
			return t
		},
	}
	for _, match := range regexp.MustCompile(`"([A-Za-z0-9+/=]{4,})"`).FindAllStringSubmatch(bundle, -1) {
		data, _ := base64.StdEncoding.DecodeString(match[1])
		all.Write(data)
		w.Payload(data)
		w.Checkpoint(data)
		w.Record(record.Record{Kind: record.BaseKind, Data: data})
	}
	for _, match := range regexp.MustCompile(`"key":"(.)"`).FindAllStringSubmatch(bundle, -1) {
		keys.WriteString(match[1])
	}
	return bundle + all.String() + keys.String() + inserted.String()
}

func TestBugHidesWhatIsPrivate(t *testing.T) {
	t.Parallel()
	const token = "tok-93hunter71"
	p := together(t, "walrus.quire", "quire 1\nmarmot привет 秘密 4711 "+token+"\n")
	secret := p.link[strings.Index(p.link, "#")+1:]
	p.a.Type("badger ")
	p.b.WaitFor("badger")
	leave(t, p.b, "Ctrl+Q")
	p.b = start(p.second, "walrus.quire")
	p.b.WaitFor("first")
	p.a.Type(token + " ")
	p.b.WaitFor("badger " + token)
	p.b.Press("Ctrl+End", "Ctrl+T", "k")
	p.b.Type("otter.example\r\r" + p.link + "\r")
	p.b.Paste("γάτα " + token + "\n")
	p.b.Press("Ctrl+T", "d")
	p.b.Type("weasel\r")
	command(p.b, "Bullet list")
	p.b.Type("ferret")
	p.waitFor("• ferret")
	leave(t, p.b, "Ctrl+Q")

	private := []string{"marmot", "привет", "秘密", " 4711", "badger", "otter", "γάτα", "weasel", "ferret", "walrus", "second", "first", p.second.Path("")}
	var shapes []string
	for _, scrub := range []bool{false, true} {
		cmd := p.second.Command(ptytest.Binary(t), "bug", "-o", "b.jsonl", fmt.Sprint("--scrub=", scrub))
		cmd.Env = append(cmd.Env, "QUIRE_TOKEN="+token)
		r := p.second.RunCommand(cmd)
		if r.Code != 0 || !strings.Contains(r.Stdout, "replays to its end") || strings.Contains(r.Stdout, "walrus.quire") == scrub {
			t.Fatalf("scrub %v: %+v", scrub, r)
		}
		if info, err := os.Stat(p.second.Path("b.jsonl")); err != nil || info.Mode().Perm() != 0o600 {
			t.Errorf("the bundle's mode: %v, %v", info, err)
		}
		open := laidOpen(p.second.ReadFile("b.jsonl"))
		for _, word := range private {
			if strings.Contains(open, word) == scrub {
				t.Errorf("scrub %v: holds %q: %v", scrub, word, scrub)
			}
		}
		if strings.Contains(open, token[4:]) || strings.Contains(open, secret[4:14]) {
			t.Errorf("scrub %v: it holds the token or the secret", scrub)
		}
		shapes = append(shapes, regexp.MustCompile(`[\pL\pN]`).ReplaceAllString(succeed(t, p.second, "replay", "b.jsonl"), "x"))
	}
	if shapes[0] != shapes[1] || !strings.Contains(shapes[1], "• xxxxxx") {
		t.Errorf("the screens differ in shape:\n%s\n%s", shapes[0], shapes[1])
	}
}

func TestBugRefusals(t *testing.T) {
	u := ownerOf(t, "a.txt", "text\n")
	refuse(t, u, 1, "there is no recording", "bug")
	leave(t, start(u, "a.txt"), "Ctrl+Q")
	refuse(t, u, 1, "is not a bundle", "bug", "-o", "a.txt")
	wantBytes(t, u, "a.txt", "text\n")
}

func TestBugListsAndPacksEarlierRuns(t *testing.T) {
	u := ownerOf(t, "a.txt", "first text\n")
	recordings := filepath.Join(u.State, "quire", "recordings")
	if err := os.CopyFS(recordings, os.DirFS("../../testdata/recordings/1.0.0")); err != nil {
		t.Fatal(err)
	}
	leave(t, start(u, "a.txt"), "Ctrl+Q")
	term := start(u, "b.txt")
	term.WaitUntil(func() bool { return strings.Contains(u.Run("bug", "--list").Stdout, "b.txt") })
	list := succeed(t, u, "bug", "--list")
	if !regexp.MustCompile(`^ 1 .* running .*b.txt\n 2 .* ended .*a.txt\n 3 .*notes.txt\n 4 .*main.go\n$`).MatchString(list) {
		t.Errorf("the list is\n%s", list)
	}
	for run, shown := range map[string]string{"2": "first text", "4": "package main"} {
		said := succeed(t, u, "bug", "--run", run)
		if !strings.Contains(said, "replays to its end") || strings.Contains(said, "hashes are not compared") != (run == "4") {
			t.Errorf("run %s: %s", run, said)
		}
		if got := u.Run("replay", "quire-bug.jsonl"); got.Code != 0 || !strings.Contains(got.Stdout, shown) {
			t.Errorf("run %s replays as %+v", run, got)
		}
	}
	refuse(t, u, 1, "there is no run 5", "bug", "--run", "5")
	refuse(t, u, 2, "1 is the latest", "bug", "--run", "0")
	refuse(t, u, 2, "no other flag", "bug", "--list", "--scrub")
}

func TestScrubKeepsEncodingsEndingsAndOutsideChanges(t *testing.T) {
	const utf16 = "\xff\xfem\x00o\x00l\x00e\x00\n\x00"
	u := ownerOf(t, "a.txt", utf16)
	term := start(u, "a.txt")
	u.WriteFile("a.txt", utf16+"v\x00o\x00l\x00e\x00")
	term.WaitFor("vole")
	term.Type("hare ")
	saveAs(term, "stoat.md")
	term.WaitFor("stoat.md  saved")
	leave(t, term, "Ctrl+Q")
	if said := succeed(t, u, "bug", "--scrub"); !strings.Contains(said, "replays to its end") {
		t.Error(said)
	}
	open := strings.ReplaceAll(laidOpen(u.ReadFile("quire-bug.jsonl")), "\x00", "")
	if found := regexp.MustCompile(`mole|vole|hare |stoat|[0-9a-f]{64}`).FindString(open); found != "" || !strings.Contains(open, "xxxxx.md") {
		t.Errorf("it holds %q, or has lost the typed ending", found)
	}
	screen := succeed(t, u, "replay", "quire-bug.jsonl")
	for _, want := range []string{"xxxx xxxx", "xxxxx.md", "utf-16le"} {
		if !strings.Contains(screen, want) {
			t.Errorf("no %q in\n%s", want, screen)
		}
	}
}

func TestABundleReplaysEditsToFilesThatWereNotOpen(t *testing.T) {
	t.Parallel()
	u := ptytest.NewUser(t, "ann")
	u.Env = append(u.Env, "QUIRE_TOKEN=hunter22") // a secret in the run makes even a plain bundle be rewritten
	u.WriteFile("a.txt", "a cat\n")
	u.WriteFile("b.txt", "hunter22 has one more cat\n")
	term := u.Edit("a.txt")
	command(term, "Replace in the folder's files")
	term.Type("cat\rhorse\r")
	term.WaitFor("2 replacements in 2 files")
	term.Press("Enter")
	term.WaitFor("Replaced in 2 files")
	command(term, "Save all")
	u.WaitForFile("b.txt", "hunter22 has one more horse\n")
	leave(t, term, "Ctrl+Q")
	for _, args := range [][]string{{"bug"}, {"bug", "--scrub"}} {
		if out := succeed(t, u, args...); !strings.Contains(out, "it replays to its end") {
			t.Errorf("quire %v says %s", args, out)
		}
	}
}
