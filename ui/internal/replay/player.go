package replay

import (
	"errors"
	"fmt"

	"quire/internal/document/record"
	"quire/ui/internal/editor"
	"quire/ui/internal/feature"
	"quire/ui/internal/input"
	"quire/ui/internal/screen"
)

// A Player runs a bundle through the real editor, an event at a time.
type Player struct {
	Events   int    // how many have been handled
	Time     int64  // of the last
	Panic    *Panic // set if a panic ended the replay
	Departed int    // the first event after which the state was not as recorded, or 0; always 0 if the bundle is foreign

	otherVersion bool
	reopened     bool // its checkpoint could not be restored
	differed     int  // as Departed, but for any bundle
	lines        []Line
	blocks       map[blockName][]byte
	read         map[blockName]bool
	hash         uint32 // after the last event; 0 if it panicked
	editor       *editor.Editor
	grid         *screen.Grid
	ended        bool
}

// NewPlayer returns a player that is before the first event.
func NewPlayer(b *Bundle) (*Player, error) {
	p := &Player{otherVersion: b.Header.FromOtherVersion(), blocks: map[blockName][]byte{}, read: map[blockName]bool{}, grid: screen.NewGrid(0, 0)}
	for _, line := range b.Lines {
		if block := line.Block; block != nil {
			p.blocks[blockName{block.Origin, block.Offset}] = block.Data
		} else if err := check(line); err != nil {
			return nil, err
		} else {
			p.lines = append(p.lines, line)
		}
	}
	var err error
	switch {
	case len(p.lines) > 0 && p.lines[0].Start != nil:
		p.editor = editor.New(*p.lines[0].Start, feature.All())
	case len(p.lines) > 0 && p.lines[0].Checkpoint != nil:
		if crash := Guard(func() { err = p.restore(p.lines[0].Checkpoint) }); crash != nil {
			err = errors.New(crash.Message)
		}
		if err != nil && p.otherVersion {
			p.reopen(p.lines[0].Checkpoint)
			err = nil
		}
	default:
		return nil, errors.New("the bundle ends or is damaged before its start; get a whole copy")
	}
	if err != nil {
		return nil, fmt.Errorf("the bundle is damaged: %w", err)
	}
	p.lines = p.lines[1:]
	return p, nil
}

// check refuses a screen that no terminal has, which would only take memory.
func check(line Line) error {
	var size input.Size
	switch {
	case line.Start != nil:
		size = line.Start.Size
	case line.Checkpoint != nil:
		size = line.Checkpoint.Start.Size
	case line.Event != nil && line.Event.Size != nil:
		size = *line.Event.Size
	}
	if size.Width < 0 || size.Height < 0 || size.Width > 1<<16 || size.Height > 1<<16 || size.Width*size.Height > 1<<22 {
		return fmt.Errorf("the bundle is damaged: it has a screen of %d by %d", size.Width, size.Height)
	}
	return nil
}

func (p *Player) restore(c *editor.Checkpoint) error {
	own := *c
	own.Buffers = nil
	for _, b := range c.Buffers {
		b.Document.Store = p.store(b.Document.Origin)
		own.Buffers = append(own.Buffers, b)
	}
	restored, err := editor.Restore(&own, feature.All())
	if err == nil {
		p.editor = restored
	}
	return err
}

// Step handles the next event, and reports false if there is none. It passes over
// checkpoints, as the run did.
func (p *Player) Step() bool {
	for len(p.lines) > 0 && p.Panic == nil {
		line := p.lines[0]
		p.lines = p.lines[1:]
		switch {
		case line.Event != nil && !p.ended:
			p.handle(line)
			return true
		case line.Screen != nil:
			p.expect(maskLinks(p.Screen().String()) == *line.Screen)
		}
	}
	return false
}

func (p *Player) handle(line Line) {
	event := *line.Event
	if o := openingIn(&event); o != nil {
		o.Store = p.store(o.Origin)
	}
	if p.editor.MayQuit(event) {
		p.Screen() // the last that there will be
	}
	p.Events, p.Time, p.hash = p.Events+1, event.Time, 0
	if p.Panic == nil {
		p.Panic = Guard(func() {
			p.editor.Handle(event)
			p.hash = p.editor.Hash()
		})
	}
	if p.Panic == nil {
		p.ended = p.editor.Ended()
		p.expect(line.Hash == 0 || line.Hash == p.hash)
	}
}

func (p *Player) expect(agrees bool) {
	if !agrees && p.differed == 0 {
		p.differed = max(1, p.Events)
	}
	if !p.otherVersion {
		p.Departed = p.differed
	}
}

// Hash returns the hash of the editor's present state.
func (p *Player) Hash() uint32 { return p.editor.Hash() }

// Screen returns the present screen, or the last that there was.
func (p *Player) Screen() *screen.Grid {
	if p.Panic == nil && !p.ended {
		p.Panic = Guard(func() { p.editor.Draw(p.grid) })
	}
	return p.grid
}

// Run replays all of a bundle. It paints only at the end, unless that misses a
// recorded panic, which may have needed the paints before it. After a panic, the
// screen is the one before the last event.
func Run(b *Bundle) (*Player, error) {
	p, err := play(b, false)
	if err != nil {
		return nil, err
	}
	if recorded := b.Panic(); recorded != nil && !recorded.Same(p.Panic) {
		if painted, err := play(b, true); err == nil && painted.Panic != nil {
			p = painted
		}
	}
	if p.Panic != nil {
		if before, err := play(b.first(p.Events-1), false); err == nil {
			p.grid = before.grid
		}
	}
	return p, nil
}

// play replays a bundle, and paints at its end or after every event.
func play(b *Bundle, painted bool) (*Player, error) {
	p, err := NewPlayer(b)
	if err != nil {
		return nil, err
	}
	for p.Step() {
		if painted {
			p.Screen()
		}
	}
	p.Screen()
	return p, nil
}

// first returns a bundle that ends after n events.
func (b *Bundle) first(n int) *Bundle {
	part := &Bundle{Header: b.Header}
	for i, line := range b.Lines {
		if i == 0 || n > 0 || line.Block != nil {
			part.Lines = append(part.Lines, line)
		}
		if line.Event != nil {
			n--
		}
	}
	return part
}

// Next returns the time of the next event, or false if there is none.
func (p *Player) Next() (int64, bool) {
	for _, line := range p.lines {
		if line.Event != nil {
			return line.Event.Time, p.Panic == nil && !p.ended
		}
	}
	return 0, false
}

// Panic returns the panic that the recorded run ended in, or nil.
func (b *Bundle) Panic() *Panic {
	for _, line := range b.Lines {
		if line.Panic != nil {
			return line.Panic
		}
	}
	return nil
}

// recordedStore is what a bundle holds of a huge file.
type recordedStore struct {
	origin string
	player *Player
}

func (p *Player) store(origin record.Origin) *recordedStore {
	return &recordedStore{origin.ID, p}
}

func (s *recordedStore) ReadAt(p []byte, off int64) (n int, err error) {
	for n < len(p) {
		at := off + int64(n)
		name := blockName{s.origin, at - at%blockSize}
		block := s.player.blocks[name]
		s.player.read[name] = true
		if at < 0 || int(at%blockSize) >= len(block) {
			return n, errors.New("the recording does not hold this part of the file")
		}
		n += copy(p[n:], block[at%blockSize:])
	}
	return n, nil
}
