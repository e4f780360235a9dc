package term

import (
	"testing"

	"github.com/gdamore/tcell/v2"

	"quire/ui/internal/screen"
)

// A sink is a 120 by 40 device that types nothing and discards what it is sent.
type sink struct {
	tcell.Tty
	drained chan struct{}
}

func (s sink) Start() error                { return nil }
func (s sink) Stop() error                 { return nil }
func (s sink) Close() error                { return nil }
func (s sink) Drain() error                { close(s.drained); return nil }
func (s sink) NotifyResize(func())         {}
func (s sink) Read([]byte) (int, error)    { <-s.drained; return 0, nil }
func (s sink) Write(p []byte) (int, error) { return len(p), nil }

func (s sink) WindowSize() (tcell.WindowSize, error) {
	return tcell.WindowSize{Width: 120, Height: 40}, nil
}

func openSink(b *testing.B) *Terminal {
	t, err := open(sink{drained: make(chan struct{})}, "xterm-256color")
	if err == nil {
		err = t.Take()
	}
	if err != nil {
		b.Fatal(err)
	}
	return t
}

func codeFrame() *screen.Grid {
	g := screen.NewGrid(120, 40)
	for y := range 40 {
		x := g.Print(4, y, 120, "func", screen.Style{Fg: screen.Palette(5)})
		g.Print(x, y, 120, " segment(request string) (int, error) {", screen.Style{})
	}
	return g
}

func BenchmarkOpenAndFirstFrame(b *testing.B) {
	g := codeFrame()
	for b.Loop() {
		t := openSink(b)
		t.Show(g)
		t.Close()
	}
}

func BenchmarkOneChangedCell(b *testing.B) {
	t, g := openSink(b), codeFrame()
	defer t.Close()
	for i := 0; b.Loop(); i++ {
		g.Put(60, 20, "ab"[i%2:i%2+1], 1, screen.Style{})
		t.Show(g)
	}
}
