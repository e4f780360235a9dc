package lsp

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"quire/internal/language"
	"quire/piece"
)

const patience = 3 * time.Minute

// A rig is a pool, a project, and the texts that an editor would have open.
type rig struct {
	*Pool
	t       *testing.T
	dir     string
	open    language.Open
	reports chan language.Report
}

func newRig(t *testing.T, servers language.Servers, files map[string]string) *rig {
	dir, err := filepath.EvalSymlinks(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	r := &rig{t: t, dir: dir, reports: make(chan language.Report, 10_000)}
	r.Pool = &Pool{
		Servers: servers.InForce(), Report: func(report language.Report) { r.reports <- report },
		Guard: func(work func()) { work() }, Shared: func(string) bool { return false }, TrustDir: t.TempDir(),
	}
	for name, text := range files {
		r.write(name, text)
	}
	t.Cleanup(r.Close)
	return r
}

func (r *rig) write(name, text string) {
	if err := os.WriteFile(filepath.Join(r.dir, name), []byte(text), 0o600); err != nil {
		r.t.Fatal(err)
	}
}

// edit makes a text the only open one.
func (r *rig) edit(name, text string) {
	version := language.Version{Buffer: 1, Edits: r.open.Seq}
	r.open = language.Open{Seq: r.open.Seq + 1, Texts: []language.Text{{Version: version, Path: filepath.Join(r.dir, name), Bytes: piece.FromString(text)}}}
}

func (r *rig) text() string { return r.open.Texts[0].Bytes.String() }

// try asks about the end of the first of some words.
func (r *rig) try(kind language.Kind, after, name string) (*language.Answer, error) {
	at := strings.Index(r.text(), after) + len(after)
	return r.Ask(r.t.Context(), language.Question{Kind: kind, Open: r.open, Buffer: 1, From: at, To: at, Name: name})
}

func (r *rig) ask(kind language.Kind, after, name string) *language.Answer {
	r.t.Helper()
	a, err := r.try(kind, after, name)
	if err != nil {
		r.t.Fatal(err)
	}
	return a
}

func (r *rig) await(wanted func(language.Report) bool) language.Report {
	r.t.Helper()
	r.Offer(r.open)
	for limit := time.After(patience); ; {
		select {
		case report := <-r.reports:
			if wanted(report) {
				return report
			}
		case <-limit:
			r.t.Fatal("no such report came")
		}
	}
}

// awaitProblem waits for one on exactly these words of the present text.
func (r *rig) awaitProblem(words string) {
	r.t.Helper()
	r.await(func(report language.Report) bool {
		for _, p := range report.Problems {
			if report.Version == r.open.Texts[0].Version && r.text()[p.From:p.To] == words {
				return true
			}
		}
		return false
	})
}
