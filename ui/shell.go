package ui

import (
	"context"
	"os"
	"os/signal"
	"path/filepath"
	"sync"
	"time"

	"quire/internal/app/clipboard"
	"quire/internal/app/config"
	"quire/internal/document"
	"quire/internal/language"
	"quire/internal/language/lsp"
	"quire/internal/share/report"
	"quire/internal/workspace"
	"quire/ui/internal/editor"
	"quire/ui/internal/job"
	"quire/ui/internal/job/runner"
	"quire/ui/internal/replay"
	"quire/ui/internal/screen"
	"quire/ui/internal/term"
)

// longestUnpainted is how long a flood of events may keep the screen waiting.
const longestUnpainted = 16 * time.Millisecond

type shell struct {
	workspace *workspace.Workspace
	private   bool
	terminal  *term.Terminal
	editor    *replay.Recorder
	recording *replay.DiskSink
	grid      *screen.Grid

	drivers      map[int]*workspace.Driver
	unstarted    []int // of those, the command line's, until the first paint
	jobs         map[int]context.CancelFunc
	afterPaint   []func() // work to start in the background
	runner       runner.Runner
	browsing     chan []string // nil until a folder is listed
	stopBrowsing func()
	closing      sync.WaitGroup
	news         chan func() editor.Event // from other goroutines; run on the editor's
	signals      chan os.Signal
	crashes      chan *replay.Panic
	ended        chan struct{}
	quit         *editor.Quit
	panic        *replay.Panic
}

func newShell(w *workspace.Workspace, servers language.Servers, o Options) *shell {
	s := &shell{
		workspace: w, private: o.Private, grid: screen.NewGrid(0, 0), drivers: map[int]*workspace.Driver{},
		news: make(chan func() editor.Event, 64), signals: make(chan os.Signal, 1), ended: make(chan struct{}),
		jobs: map[int]context.CancelFunc{}, crashes: make(chan *replay.Panic, 1),
	}
	s.workspace.Guard = s.background
	s.workspace.OnFolder = func(news report.News) { s.post(func() editor.Event { return editor.Event{Folder: &news} }) }
	s.runner.Servers = &lsp.Pool{
		Servers: servers, Guard: s.background, Shared: func(path string) bool { return o.Private || workspace.InSharedFolder(w, path) },
		Report: func(r language.Report) { s.post(func() editor.Event { return editor.Event{Report: &r} }) },
	}
	if !o.Private && w.StateDir != "" {
		s.runner.Servers.TrustDir = filepath.Join(w.StateDir, "trusted")
	}
	if !o.Private {
		s.runner.Workspace = w
	}
	return s
}

// run gives the editor its events until it quits or panics.
func (s *shell) run(first []editor.Event) editor.Quit {
	if p := replay.Guard(func() { s.loop(first) }); p != nil {
		s.panic = p
	}
	if s.panic != nil {
		return s.crashed(s.panic)
	}
	return *s.quit
}

func (s *shell) loop(first []editor.Event) {
	for _, event := range first {
		s.handle(event)
	}
	timer, keys := time.NewTimer(0), s.terminal.Events()
	var painted time.Time
	for s.quit == nil && s.panic == nil {
		if len(keys)+len(s.news) == 0 || time.Since(painted) > longestUnpainted {
			s.panic = s.editor.Draw(s.grid)
			if s.panic != nil {
				break
			}
			s.terminal.Show(s.grid)
			painted = time.Now()
			s.startDrivers()
			for _, work := range s.afterPaint {
				go s.background(work)
			}
			s.afterPaint = nil
		}
		if at := s.editor.Deadline(); at.IsZero() {
			timer.Stop()
		} else {
			timer.Reset(time.Until(at))
		}
		select {
		case event, open := <-keys:
			s.handle(editor.Event{Event: event, Stop: !open})
		case news := <-s.news:
			s.handle(news())
		case <-timer.C:
			s.handle(editor.Event{})
		case <-s.signals:
			s.stop()
		case s.panic = <-s.crashes:
		}
	}
}

// stop ends the editor, after the keys that were typed before the signal.
func (s *shell) stop() {
	keys := s.terminal.Events()
	for n := len(keys); n > 0 && s.quit == nil; n-- {
		s.handle(editor.Event{Event: <-keys})
	}
	if s.quit == nil {
		s.handle(editor.Event{Stop: true})
	}
}

func (s *shell) handle(event editor.Event) {
	if s.panic != nil {
		return
	}
	var effects []editor.Effect
	event.Time = time.Now().UnixMilli()
	effects, s.panic = s.editor.Handle(event)
	for _, effect := range effects {
		s.do(effect)
	}
}

// post hands the editor an event from another goroutine. It reports false if
// the editor has ended.
func (s *shell) post(event func() editor.Event) bool {
	select {
	case s.news <- event:
		return true
	case <-s.ended:
		return false
	}
}

func (s *shell) do(effect editor.Effect) {
	switch e := effect.(type) {
	case editor.ForDocument:
		s.startDrivers()
		s.drivers[e.ID].Do(e.Effect)
	case editor.Open:
		go s.background(func() {
			opened, driver := s.open(e)
			s.post(func() editor.Event {
				if driver != nil {
					s.start(e.ID, driver)
				}
				return editor.Event{Opened: opened}
			})
		})
	case editor.Close:
		s.startDrivers()
		driver := s.drivers[e.ID]
		s.closing.Go(func() {
			driver.Close()
			if e.Path != "" {
				cursorsIn(s.workspace.StateDir).remember(e.Path, e.Cursor)
			}
		})
		delete(s.drivers, e.ID)
	case editor.Copy:
		if e.Text != nil {
			s.terminal.SetClipboard(e.Text)
		}
		if clipboard.Possible() {
			s.closing.Go(s.runner.Copy(e.Text, !e.Only))
		}
	case editor.Job:
		s.startJob(e)
	case editor.Cancel:
		s.endJob(e.ID)
	case editor.Focus:
		s.workspace.Focus(s.drivers[e.ID])
	case editor.Browse:
		s.browse(e.Dirs)
	case editor.Serve:
		s.runner.Servers.Offer(e.Open)
	case editor.Mouse:
		s.terminal.SetMouse(e.On)
	case editor.Suspend:
		_ = s.terminal.Suspend() // if the terminal cannot be taken again, its events end
	case editor.Export:
		s.closing.Go(func() { // so that quitting waits for the file
			s.background(func() {
				exported := export(e)
				s.post(func() editor.Event { return editor.Event{Exported: exported} })
			})
		})
	case editor.Quit:
		s.quit = &e
	}
}

// startJob puts a job off until after the next paint. So it never delays that,
// and of a burst of keys that each start a search, only the last one's runs.
func (s *shell) startJob(j editor.Job) {
	ctx, cancel := context.WithCancel(context.Background())
	s.jobs[j.ID] = cancel
	s.afterPaint = append(s.afterPaint, func() {
		if ctx.Err() != nil {
			return
		}
		s.runner.Run(ctx, j.Task, func(news job.News) {
			if ctx.Err() != nil {
				return
			}
			s.post(func() editor.Event {
				if news.Last() {
					s.endJob(j.ID)
				}
				return editor.Event{Job: &editor.JobNews{ID: j.ID, News: news}}
			})
		})
	})
}

func (s *shell) endJob(id int) {
	if cancel := s.jobs[id]; cancel != nil {
		cancel()
		delete(s.jobs, id)
	}
}

func (s *shell) open(e editor.Open) (*editor.Opened, *workspace.Driver) {
	e.Request.Private = e.Request.Private || s.private
	if path := e.Request.Path; path != "" && !e.Request.ReadOnly && (path == config.Path() || path == settingsPath()) {
		_ = config.Create(path) // if this fails, the save says why
	}
	driver, opening, err := s.workspace.Open(e.Request)
	if err != nil {
		return &editor.Opened{ID: e.ID, Failure: err.Error()}, nil
	}
	opened := &editor.Opened{ID: e.ID, Opening: opening, Place: e.Place}
	if opening.Path != "" {
		opened.Cursor = cursorsIn(s.workspace.StateDir).cursor(opening.Path)
		opened.Style, err = config.StyleOf(opening.Path)
		if err != nil && opening.Problem == "" {
			opened.Opening.Problem = err.Error()
		}
	}
	return opened, driver
}

func (s *shell) start(id int, driver *workspace.Driver) {
	s.drivers[id] = driver
	driver.Start(func(e document.Event) {
		s.post(func() editor.Event { return editor.Event{Document: &editor.DocumentEvent{ID: id, Event: e}} })
	}, true)
}

// startDrivers starts those of the command line. It is put off until they are needed, since
// setting up their watches would compete with the first paint.
func (s *shell) startDrivers() {
	for _, id := range s.unstarted {
		s.start(id, s.drivers[id])
	}
	s.unstarted = nil
}

// closeDocuments waits until all that the documents asked for is done. Signals
// stay caught until then, because a closing terminal sends more than one.
func (s *shell) closeDocuments() {
	defer signal.Stop(s.signals)
	close(s.ended)
	s.startDrivers() // only those are closed
	if s.stopBrowsing != nil {
		s.stopBrowsing()
	}
	for id := range s.jobs {
		s.endJob(id)
	}
	s.closing.Go(s.runner.Close)
	s.closing.Go(s.runner.Proofer.Speller.Close)
	s.workspace.Close()
	s.closing.Wait()
}
