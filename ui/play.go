package ui

import (
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"

	"quire/ui/internal/input"
	"quire/ui/internal/replay"
	"quire/ui/internal/screen"
	"quire/ui/internal/term"
)

const (
	longestPause     = time.Second // of the recorded run's, that a showing keeps
	slowest, fastest = 0.25, 1024
)

// A playback is a replay in the terminal.
type playback struct {
	player *replay.Player
	total  int
	speed  float64
	paused bool
	last   time.Time // when the last event was due
}

// play shows a bundle until the user quits, and returns how far it got.
func play(bundle *replay.Bundle) (*replay.Player, error) {
	player, err := replay.NewPlayer(bundle)
	if err != nil {
		return nil, err
	}
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, syscall.SIGHUP, syscall.SIGTERM, os.Interrupt)
	defer signal.Stop(signals)
	terminal, err := term.Open()
	if err != nil {
		return nil, err
	}
	defer terminal.Close()
	if err := terminal.Take(); err != nil {
		return nil, err
	}
	s, grid := playback{player: player, total: bundle.Events(), speed: 1}, screen.NewGrid(0, 0)
	for s.step(); ; {
		s.draw(grid, terminal.Size())
		terminal.Show(grid)
		var tick <-chan time.Time
		if at, ok := s.due(); ok {
			tick = time.After(time.Until(at))
		}
		select {
		case <-tick:
			s.catchUp()
		case event, open := <-terminal.Events():
			if !open || !s.press(event.Key) {
				return player, nil
			}
		case <-signals:
			return player, nil
		}
	}
}

// due returns when the next event is to be shown, if it is.
func (s *playback) due() (time.Time, bool) {
	next, more := s.player.Next()
	pause := time.Duration(min(max(0, next-s.player.Time), longestPause.Milliseconds())) * time.Millisecond
	return s.last.Add(time.Duration(float64(pause) / s.speed)), more && !s.paused
}

// catchUp handles the events that are due, but does not keep the screen waiting.
func (s *playback) catchUp() {
	for now := time.Now(); time.Since(now) < longestUnpainted; {
		at, ok := s.due()
		if !ok || at.After(now) {
			return
		}
		s.step()
		s.last = at
	}
}

func (s *playback) step() {
	s.player.Step()
	if _, more := s.player.Next(); !more {
		s.player.Step() // to compare the last screen
	}
	s.last = time.Now()
}

// press obeys a key, and reports false if it is one to quit.
func (s *playback) press(key input.Key) bool {
	switch key {
	case "q", "Esc", "Ctrl+C", "Ctrl+Q":
		return false
	case " ", "Space":
		s.paused, s.last = !s.paused, time.Now()
	case "Right", ".":
		s.paused = true
		s.step()
	case "+", "=", "Up":
		s.speed = min(s.speed*2, fastest)
	case "-", "Down":
		s.speed, s.last = max(s.speed/2, slowest), time.Now()
	}
	return true
}

// draw shows as much of the recorded screen as fits, and a row of its own.
func (s *playback) draw(g *screen.Grid, size input.Size) {
	g.Reset(size.Width, size.Height)
	recorded, bottom := s.player.Screen(), size.Height-1
	_, height := recorded.Size()
	for y := range min(height, bottom) {
		for x, cell := range recorded.Row(y) {
			if cell.Width > 0 {
				g.Put(x, y, cell.Text, cell.Width, cell.Style)
			}
		}
	}
	if x, y, ok := recorded.Cursor(); ok && y < bottom {
		g.SetCursor(x, y)
	}
	state := "playing"
	switch _, more := s.player.Next(); {
	case s.player.Panic != nil:
		state = "panicked"
	case !more:
		state = "ended"
	case s.paused:
		state = "paused"
	}
	style := screen.Style{Attr: screen.Reverse}
	g.Fill(screen.Rect{Y: bottom, W: size.Width, H: 1}, style)
	g.Print(1, bottom, size.Width, fmt.Sprintf("%d/%d %s %gx   Space pause  Right step  +/- speed  q quit", s.player.Events, s.total, state, s.speed), style)
}
