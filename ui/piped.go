package ui

import (
	"errors"
	"fmt"
	"io"
	"sync"
	"time"
	"unicode/utf8"

	"quire/internal/document"
	"quire/internal/storage/textfile"
	"quire/ui/internal/editor"
)

const (
	// pipeGrace is how long a pipe may take to end before the editor opens. One that
	// does is a whole text, whose encoding can be guessed.
	pipeGrace = 250 * time.Millisecond
	pipeEvery = 100 * time.Millisecond // between two parts, each of which is a change in the journal
)

var errPipeFull = fmt.Errorf("only the first %d MiB of the piped text is shown; write it to a file, and open that", textfile.MaxWhole>>20)

// A pipe reads ahead of the editor, up to the size of a text that is held whole.
type pipe struct {
	source io.ReadCloser
	more   chan struct{} // there may be something to take
	ended  chan struct{}

	mu   sync.Mutex
	data []byte
	err  error // io.EOF at the end
}

func newPipe(source io.ReadCloser) *pipe {
	return &pipe{source: source, more: make(chan struct{}, 1), ended: make(chan struct{})}
}

func (p *pipe) read() {
	defer close(p.ended)
	defer p.close() // or the writer would wait for ever
	buf := make([]byte, 64<<10)
	for room := textfile.MaxWhole; ; {
		n, err := p.source.Read(buf)
		if n > room {
			n, err = room, errPipeFull
		}
		room -= n
		p.mu.Lock()
		p.data, p.err = append(p.data, buf[:n]...), err
		p.mu.Unlock()
		select {
		case p.more <- struct{}{}:
		default:
		}
		if err != nil {
			return
		}
	}
}

func (p *pipe) close() { _ = p.source.Close() } // nothing was written

// first returns the text to open with. It is nil only if the pipe has ended with none.
func (p *pipe) first() []byte {
	select {
	case <-p.ended:
	case <-time.After(pipeGrace):
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.err == nil && (len(p.data) == 0 || !utf8.Valid(p.data)) { // no encoding may be guessed from a part
		return []byte{}
	}
	data := p.data
	p.data = nil
	return data
}

// take returns what has come since, and whether that is the last.
func (p *pipe) take() (part document.Piped, last bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	part.Data, p.data = p.data, nil
	if p.err != nil && !errors.Is(p.err, io.EOF) {
		part.Cut = "The pipe is closed: " + p.err.Error() + "."
	}
	return part, p.err != nil
}

// pour gives a document the rest of its pipe, for as long as it has no file and is not shared.
func (s *shell) pour(id int, p *pipe) {
	defer p.close()
	wanted := make(chan bool, 1)
	for {
		select {
		case <-p.more:
		case <-s.ended:
			return
		}
		part, last := p.take()
		if len(part.Data) > 0 || part.Cut != "" {
			s.post(func() editor.Event {
				s.terminal.Forget() // the writer's errors go straight there
				b := s.editor.Host().Buffers().WithID(id)
				open := b != nil && b.Doc.Path() == "" && b.Doc.Share() == nil
				wanted <- open
				if !open {
					part = document.Piped{Cut: "The pipe is closed, since the text now has a file."}
				}
				return editor.Event{Document: &editor.DocumentEvent{ID: id, Event: document.Event{Piped: &part}}}
			})
			select {
			case open := <-wanted:
				last = last || !open
			case <-s.ended:
				return
			}
		}
		time.Sleep(pipeEvery)
		if last {
			s.post(func() editor.Event {
				s.terminal.Forget()
				return editor.Event{}
			})
			return
		}
	}
}
