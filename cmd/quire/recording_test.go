//go:build unix

package main

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"quire/internal/dev/ptytest"
)

func sizeOfFolder(dir string) (size int64) {
	_ = filepath.Walk(dir, func(_ string, info fs.FileInfo, err error) error {
		if err == nil && !info.IsDir() {
			size += info.Size()
		}
		return nil
	})
	return size
}

func TestOpeningAFileAgainKeepsNoMoreCopies(t *testing.T) {
	text := strings.Repeat("a line of a long text\n", 100_000)
	u := ownerOf(t, "long.txt", text)
	for range 12 {
		leave(t, start(u, "long.txt"), "Ctrl+Q")
	}
	if size := sizeOfFolder(u.State); size > int64(len(text))*11/10 {
		t.Errorf("the state has %d bytes, for a text of %d", size, len(text))
	}
	succeed(t, u, "bug")
	if got := succeed(t, carried(t, u.Path("quire-bug.jsonl")), "replay", "b.jsonl"); !strings.Contains(got, "a line of a long text") {
		t.Errorf("the bundle replays as\n%s", got)
	}
}

// BenchmarkRecordedBytes types eight keys a second, so that each has its own
// commit and its own colours. Give it a count: -benchtime 500x.
func BenchmarkRecordedBytes(b *testing.B) {
	source, err := os.ReadFile("../../ui/internal/editor/editor.go")
	if err != nil {
		b.Fatal(err)
	}
	for _, name := range []string{"alone", "shared", "gopls"} {
		b.Run(name, func(b *testing.B) {
			u := ptytest.NewUser(b, "first")
			u.Width, u.Height = 120, 40
			u.WriteFile("a.go", strings.Repeat(string(source), 2))
			args, typed := []string{"a.go"}, "if s := f(\"a b\", 12); s != nil { // note\r"
			if name == "shared" {
				args = []string{"share", "a.go"}
			}
			if name == "gopls" { // a file that compiles, or there would be no menus
				giveGopls(b, u)
				u.WriteFile("go.mod", "module a\n")
				u.WriteFile("a.go", "package editor\n\nimport (\n\"fmt\"\n\"net/http\"\n\"strings\"\n)\n\nfunc f() {\n\n}\n// "+strings.Repeat("x", 2*len(source)))
				args, typed = []string{"a.go:10"}, "fmt.Println(strings.ToUpper(http.StatusText(404)), http.MethodGet)\r"
			}
			term := u.Start(args...)
			term.WaitFor("package editor")
			if name == "gopls" {
				term.WaitFor("3 problems")
			} else {
				term.Press("Esc", "PgDn", "PgDn", "PgDn", "PgDn", "PgDn")
			}
			recordings, pace := filepath.Join(u.State, "quire", "recordings"), time.NewTicker(time.Second/8)
			defer pace.Stop()
			term.WaitUntil(func() bool { return sizeOfFolder(recordings) > int64(2*len(source)) })
			before := sizeOfFolder(recordings)
			for n := 0; b.Loop(); n++ {
				<-pace.C
				term.Type(string(typed[n%len(typed)]))
			}
			term.HangUp()
			term.Wait()
			b.ReportMetric(float64(sizeOfFolder(recordings)-before)/float64(b.N), "B/key")
		})
	}
}
