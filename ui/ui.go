// Package ui runs the editor in a terminal.
//
// The editor itself is a step function. This package is the shell around it:
// one goroutine gives it every event in turn, stamped with the time, starts the
// effects that it returns, and paints when no event is waiting.
//
// Its state is the terminal, a driver for each open document, and the jobs under
// way. Only that goroutine changes it; the others post events to it. Run returns
// only when every document's writes have ended.
package ui

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"

	"quire/internal/app/clipboard"
	"quire/internal/app/config"
	"quire/internal/app/version"
	"quire/internal/document"
	"quire/internal/storage/textfile"
	"quire/internal/text/location"
	"quire/internal/workspace"
	"quire/ui/internal/editor"
	"quire/ui/internal/job"
	"quire/ui/internal/replay"
	"quire/ui/internal/term"
)

// Options say what to edit. The zero value edits a new, unnamed text.
type Options struct {
	Files    []File
	ReadOnly bool
	Private  bool      // keep no history and no recording
	ShowLink bool      // of a shared file, until someone joins
	Summary  string    // a few words on what a shared folder has sent, shown with its link
	Messages io.Writer // for parting words; standard error if nil
}

// A File is a file to edit, or with no Path, text that has no file yet. If it is a
// folder, that becomes the working folder, and its files are shown as a tree.
type File struct {
	Path         string
	Text         []byte
	Pipe         io.ReadCloser // if set, the text is read from here as it comes; Run closes it
	Line, Column int           // where to start, counted from 1; 0 means where it was left
}

// Run edits until the user quits, and returns the exit code: 0, or 1 if the user
// aborted, the process was told to end, or the editor crashed. The terminal
// is restored in any case.
func Run(o Options) (code int, err error) {
	files, showDir, err := enterFolder(o.Files)
	if err != nil {
		return 1, err
	}
	if len(files) == 0 {
		files = []File{{}}
	}
	if o.Messages == nil {
		o.Messages = os.Stderr
	}
	settings := loadSettings()
	s := newShell(workspace.New(settings), settings.ServersInForce(), o)
	s.runner.Settings = func() *job.Settings { return reloadSettings(settings) }
	s.runner.Proofer.UseSystem(o.Private)
	defer func() {
		s.closeDocuments()
		if s.tellLateCrash(o.Messages) {
			code = crashCode
		}
	}()
	noTerminal := s.openTerminal(settings.Mouse)
	if noTerminal == nil {
		defer s.terminal.Close()
	}
	// Files are opened before the terminal is taken, so that a mistake is one line and not a flash of screen.
	first, err := s.openAll(files, o)
	err = cmp.Or(err, noTerminal)
	if err != nil {
		return 1, err
	}
	dir, _ := textfile.OS{}.Resolve(".") // without one, there is no tree of files
	if showDir && !o.Private {
		s.workspace.OpenFolder(dir)
	}
	if err := s.terminal.Take(); err != nil {
		return 1, err
	}
	// Only now, since a background job stops in Take, and kill must still end it.
	signal.Notify(s.signals, syscall.SIGHUP, syscall.SIGTERM, os.Interrupt)
	home, _ := os.UserHomeDir() // without one, ~ is an ordinary name
	_, zone := time.Now().Zone()
	var sink replay.Sink
	if !o.Private && s.workspace.StateDir != "" {
		s.recording = replay.NewDiskSink(s.workspace.StateDir, version.Number)
		defer s.recording.Close()
		sink = s.recording
	}
	s.editor = replay.NewRecorder(editor.Start{
		Size: s.terminal.Size(), Colors: s.terminal.Colors(), Home: home, Zone: zone, Files: len(first),
		Settings: &settings.Editor, SettingsPath: settingsPath(), Problem: settings.Problem, Clipboard: clipboard.Possible(),
		Dir: dir, ShowDir: showDir, ShowLink: o.ShowLink, Relay: settings.Relay != "", Git: true, Served: s.runner.Servers.Servers.Extensions(),
		Spell: config.MaySpell(), Summary: o.Summary,
	}, sink)
	quit := s.run(first)
	s.terminal.Close()
	for _, words := range quit.Words {
		_, _ = fmt.Fprintln(o.Messages, words)
	}
	return quit.Code, nil
}

// openTerminal goes on to ready the terminal in the background, which takes as long as all else before the first paint.
func (s *shell) openTerminal(mouse bool) (err error) {
	s.terminal, err = term.Open()
	if err == nil {
		s.terminal.SetMouse(mouse)
		go s.terminal.Prepare()
	}
	return err
}

// openAll returns the events that bring the files of the command line.
func (s *shell) openAll(files []File, o Options) (first []editor.Event, err error) {
	for i, f := range files {
		request := document.Request{Path: f.Path, ReadOnly: o.ReadOnly}
		if f.Pipe != nil {
			p := newPipe(f.Pipe)
			go s.background(p.read)
			request.Piped = p.first()
			go s.background(func() { s.pour(i+1, p) })
		} else if len(f.Text) > 0 {
			request.Piped = f.Text
		}
		opened, driver := s.open(editor.Open{ID: i + 1, Request: request, Place: location.Place{Line: f.Line, Column: f.Column}})
		if driver == nil {
			return nil, errors.New(opened.Failure)
		}
		s.drivers[opened.ID] = driver
		s.unstarted = append(s.unstarted, opened.ID)
		opened.ShowLink = o.ShowLink
		first = append(first, editor.Event{Opened: opened})
	}
	return first, nil
}
