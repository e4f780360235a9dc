package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"
)

// typistEvery is slow enough for the server to be sent the text, and asked for completions, after every key.
const typistEvery = 150 * time.Millisecond

type serversResult struct {
	PaintMs          float64 `json:"firstPaintMs"`
	PaintWithoutMs   float64 `json:"firstPaintWithoutMs"`
	Key              keyCost `json:"key"`
	KeyWithout       keyCost `json:"keyWithout"`
	PaintOverWithout float64 `json:"firstPaintOverWithout"`
	KeyOverWithout   float64 `json:"keyOverWithout"`
}

func serversCommand() *cobra.Command {
	return withSite(&cobra.Command{Use: "servers", Short: "Measure first paint and keys with gopls at work, beside those without it"}, measureServers)
}

// A programmer has a copy of Go's net/http, and a name to go on typing in one of its files.
type programmer struct {
	user
	ready  string // what shows that the server is at work
	paints []float64
	keys   []keyCost
}

func (s site) newProgrammer(servers string) (*programmer, error) {
	u, err := s.newUser(0)
	settings, asking := exec.Command("go", "env", "GOROOT", "GOCACHE").Output()
	_, finding := exec.LookPath("gopls")
	if err := errors.Join(err, asking, finding); err != nil {
		return nil, err
	}
	goRoot, cache, _ := strings.Cut(strings.TrimSpace(string(settings)), "\n")
	u.env = []string{"PATH=" + os.Getenv("PATH"), "GOCACHE=" + cache, "GOPROXY=off", "QUIRE_SERVERS=" + servers}
	dir := filepath.Join(u.home, "http")
	if err := os.CopyFS(dir, os.DirFS(filepath.Join(goRoot, "src", "net", "http"))); err != nil {
		return nil, err
	}
	source, err := os.ReadFile(filepath.Join(dir, "client.go"))
	edited := strings.Replace(string(source), "\ntype Client struct", "\nvar _ = "+firstWord+"\n\ntype Client struct", 1)
	return &programmer{user: u}, errors.Join(err,
		os.WriteFile(filepath.Join(dir, "client.go"), []byte(edited), 0o600), os.WriteFile(filepath.Join(dir, "go.mod"), []byte("module http\n"), 0o600))
}

func (p *programmer) place() string {
	source, _ := os.ReadFile(filepath.Join(p.home, "http", "client.go")) // the editor would report a failure
	before, _, _ := strings.Cut(string(source), "var _ = "+firstWord)
	return fmt.Sprintf("http/client.go:%d:999", strings.Count(before, "\n")+1)
}

func measureServers(s site) error {
	with, err := s.newProgrammer("on")
	without, other := s.newProgrammer("off")
	if err := errors.Join(err, other); err != nil {
		return err
	}
	with.ready = "problem"
	both := []*programmer{with, without}
	for i := range 2 * 2 * quickRounds { // by turns, so that both meet the same load
		p := both[i%2]
		ms, err := p.firstPaint(p.place())
		if err != nil {
			return err
		}
		p.paints = append(p.paints, ms)
	}
	for i := range 2 * 5 {
		p := both[i%2]
		key, err := p.timeKeys(p.place(), 'Ā'+rune(i/2*keysTimed), typistEvery, p.ready)
		if err != nil {
			return err
		}
		p.keys = append(p.keys, key)
	}
	r := serversResult{PaintMs: median(with.paints), PaintWithoutMs: median(without.paints), Key: medianKey(with.keys), KeyWithout: medianKey(without.keys)}
	r.PaintOverWithout, r.KeyOverWithout = round(r.PaintMs/r.PaintWithoutMs), round(r.Key.Ms/r.KeyWithout.Ms)
	return printJSON(r)
}
