package looks

import (
	"errors"
	"slices"
	"strings"

	"quire/internal/document"
	"quire/internal/document/filesync"
	"quire/internal/document/record"
	"quire/internal/text/location"
	"quire/ui/internal/editor"
	"quire/ui/internal/job"
	"quire/ui/internal/theme"
	"quire/ui/internal/view"
)

// A settingsFile opens the settings, and applies them whenever they are saved.
type settingsFile struct {
	editor.Host
	stale   bool // it has been saved since it was last read
	reading *editor.Running
}

func (s *settingsFile) open(*view.View) {
	path := s.Env().Start.SettingsPath
	if path == "" {
		s.Fail(errors.New("there is no folder for the settings; set HOME or XDG_CONFIG_HOME"))
		return
	}
	s.Buffers().Open(document.Request{Path: path, Private: true}, location.Place{}) // they may hold a token
	s.Say("These settings apply when you save them.")
}

func (s *settingsFile) noteSave(event *editor.Event) {
	d, path := event.Document, s.Env().Start.SettingsPath
	if d == nil || d.Save == nil || d.Save.Outcome != filesync.Done || path == "" {
		return
	}
	if slices.ContainsFunc(s.Buffers().All(), func(b *view.Buffer) bool { return b.ID == d.ID && b.Doc.Path() == path }) {
		s.Jobs().Stop(s.reading)
		s.stale = true
	}
}

// read asks until it is answered: a job ends with its view, and the save may be part of closing that.
func (s *settingsFile) read() {
	if !s.stale || s.Jobs().Has(s.reading) {
		return
	}
	s.reading = s.Jobs().Start(s.View(), job.ReadSettings{}, func(news job.News, _ *editor.Running) {
		s.stale = false
		if news.Settings != nil {
			s.apply(news.Settings)
		}
	})
}

func (s *settingsFile) apply(read *job.Settings) {
	if read.Editor == nil {
		s.Tell(record.Notice{Text: read.Problem + " The settings stay as they were.", Problem: true})
		return
	}
	env := s.Env()
	env.Settings = *read.Editor
	env.Theme = theme.New(env.Start.Colors, env.Settings.Theme)
	s.Commands().Bind(env.Settings.Keys, func(string, string) {}) // the problem already names the mistakes
	s.Do(editor.Mouse{On: env.Settings.Mouse})
	words := "The settings are applied."
	if read.Problem != "" {
		words = read.Problem + " The rest is applied."
	}
	if len(read.Later) > 0 {
		words += " From the next start: " + strings.Join(read.Later, ", ") + "."
	}
	s.Tell(record.Notice{Text: words, Problem: read.Problem != ""})
}
