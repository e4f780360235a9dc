package replay

import (
	"errors"
	"fmt"

	"quire/internal/document"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/screen"
)

// A Player runs a bundle through the real editor, an event at a time.
type Player struct {
	Events   int    // how many have been handled
	Time     int64  // of the last
	Panic    *Panic // that ended the replay
	Departed int    // the first event after which the state was not as recorded, or 0

	lines  []Line
	blocks map[blockName][]byte
	editor *editor.Editor
	grid   *screen.Grid
	ended  bool
}

// NewPlayer returns a player that is before the first event.
func NewPlayer(b *Bundle) (*Player, error) {
	p := &Player{blocks: map[blockName][]byte{}, grid: screen.NewGrid(0, 0)}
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
		p.editor = editor.New(*p.lines[0].Start)
	case len(p.lines) > 0 && p.lines[0].Checkpoint != nil:
		if crash := Guard(func() { err = p.restore(p.lines[0].Checkpoint) }); crash != nil {
			err = errors.New(crash.Message)
		}
	default:
		err = errors.New("it has no start")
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
	restored, err := editor.Restore(&own)
	if err == nil {
		p.editor = restored
	}
	return err
}

// Step handles the next event, and reports false if there is none.
func (p *Player) Step() bool {
	for len(p.lines) > 0 && p.Panic == nil && !p.ended {
		line := p.lines[0]
		switch p.lines = p.lines[1:]; {
		case line.Event != nil:
			p.handle(line)
			return true
		case line.Screen != nil:
			p.expect(Mask(p.Screen().String()) == *line.Screen)
		case line.Checkpoint != nil && p.editor.Quiet():
			// The run went on from a checkpoint here. Taking its own, and not the
			// recorded one, keeps a replay honest about what it has reached.
			p.Panic = Guard(func() {
				if c, err := p.editor.Checkpoint(); err == nil {
					_ = p.restore(c) // as in the run, a failure leaves the editor as it was
				}
			})
		}
	}
	return false
}

func (p *Player) handle(line Line) {
	event := *line.Event
	if o := openingIn(&event); o != nil {
		o.Store = p.store(o.Origin)
	}
	if p.editor.Leaves(event) {
		p.Screen() // the last that there will be
	}
	p.Events, p.Time = p.Events+1, event.Time
	if p.Panic == nil {
		p.Panic = Guard(func() { p.editor.Handle(event) })
	}
	if p.Panic == nil {
		p.ended = p.editor.Ended()
		p.expect(line.Hash == 0 || line.Hash == p.editor.Hash())
	}
}

func (p *Player) expect(agrees bool) {
	if !agrees && p.Departed == 0 {
		p.Departed = max(1, p.Events)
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
// recorded panic, which may have needed the paints before it.
func Run(b *Bundle) (*Player, error) {
	p, err := NewPlayer(b)
	if err != nil {
		return nil, err
	}
	for p.Step() {
	}
	if p.Screen(); p.Panic == nil && b.Panic() == nil {
		return p, nil
	}
	painted, _ := NewPlayer(b) // as it did a moment ago
	for painted.Step() {
		painted.Screen()
	}
	if painted.Panic == nil && p.Panic != nil {
		return p, nil
	}
	return painted, nil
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
	blocks map[blockName][]byte
}

func (p *Player) store(origin document.Origin) *recordedStore {
	return &recordedStore{origin.ID, p.blocks}
}

func (s *recordedStore) ReadAt(p []byte, off int64) (n int, err error) {
	for n < len(p) {
		at := off + int64(n)
		block := s.blocks[blockName{s.origin, at - at%blockSize}]
		if int(at%blockSize) >= len(block) {
			return n, errors.New("the recording does not hold this part of the file")
		}
		n += copy(p[n:], block[at%blockSize:])
	}
	return n, nil
}
