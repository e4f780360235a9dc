// Package run runs a shell command, such as a build, whose output goes into the editor's results.
//
// Its state is the last command. At most one runs, and it may first wait for files to be saved.
package run

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"quire/ui/internal/dialog"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/job"
	"quire/ui/internal/phrase"
	"quire/ui/internal/view"
)

// longestSave is how long a command waits for files to be saved.
const longestSave = 5 * time.Second

type run struct {
	editor.Host
	state
	job    *editor.Running
	saving []*view.Buffer
	until  time.Time // of the wait for those

	selected bool // something was when the present key came, so Esc is only for that
}

type state struct {
	Last string `json:",omitempty" scrub:"words"`
}

// New returns the feature.
func New(h editor.Host) editor.Feature {
	r := &run{Host: h}
	return editor.Feature{
		Name: "run",
		Commands: editor.Code.Of(editor.Command{
			Name: "run", Title: "Run a command", Keys: editor.Keys{"Alt+5"},
			Run: r.ask,
		}),
		Intercept: r.bound, Update: r.update, Deadline: func() time.Time { return r.until },
		Cancel: r.cancel,
		Busy:   func() bool { return r.saving != nil },
		State:  editor.Keep(func() state { return r.state }, func(s state) { r.state = s }),
	}
}

func (r *run) ask(*view.View) {
	label := "Run"
	if r.Last != "" {
		label += " (" + phrase.Shorten(r.Last, 30) + ")"
	}
	dialog.Ask(r, label, "", func(command string) { r.prepare(cmp.Or(command, r.Last)) }).Named("Run").EmptyOK = r.Last != ""
}

// bound runs the command that the settings give a key.
func (r *run) bound(event input.Event) bool {
	v := r.View()
	r.selected = v.Marking || len(v.Selections) > 1 || !v.Selection().Empty()
	for _, binding := range r.Env().Settings.Run {
		if key, err := input.ParseKey(binding.Key); err == nil && key == event.Key && r.Overlay() == nil {
			r.Say("")
			r.prepare(binding.Command)
			return true
		}
	}
	return false
}

func unsaved(b *view.Buffer) bool {
	return b.Doc.Path() != "" && b.Doc.File().Dirty() && b.Doc.Editable() == nil
}

// prepare offers to save first, since the command reads the disk. Shared files are saved unasked in any case.
func (r *run) prepare(command string) {
	r.Last = command
	all := slices.DeleteFunc(slices.Clone(r.Buffers().All()), func(b *view.Buffer) bool { return !unsaved(b) })
	save := func() {
		for _, b := range all {
			r.Commands().Named("save").Run(r.Panes().ViewOf(b))
		}
		r.saving, r.until = all, r.Env().Now.Add(longestSave)
	}
	switch {
	case len(all) == 0:
		r.start()
	case !slices.ContainsFunc(all, func(b *view.Buffer) bool { return b.Doc.Share() == nil }):
		save()
	default:
		(&dialog.Question{Text: "Save " + phrase.Count(len(all), "file") + " first?", Yes: save, No: r.start}).Show(r)
	}
}

func (r *run) update() {
	if !r.Results().Running {
		r.Jobs().Stop(r.job) // a search has taken its place
	}
	if r.saving == nil {
		return
	}
	r.saving = slices.DeleteFunc(r.saving, func(b *view.Buffer) bool { return r.Buffers().WithID(b.ID) == nil || !unsaved(b) })
	switch {
	case len(r.saving) == 0:
		r.start()
	case r.Env().Now.Before(r.until):
		return
	case r.saving[0].Doc.Share() != nil: // someone is typing there
		r.start()
	default:
		r.Fail(fmt.Errorf("nothing was run, since %s is not saved", r.saving[0].Doc.Name()))
	}
	r.saving, r.until = nil, time.Time{}
}

func (r *run) start() {
	r.Jobs().Stop(r.job)
	results, name := r.Results(), phrase.Shorten(r.Last, 50)
	*results = editor.Results{Title: name, Output: true, Running: true, Shown: true}
	r.job = r.Jobs().Start(nil, job.Run{Command: r.Last}, func(news job.News, _ *editor.Running) {
		output := cmp.Or(news.Output, &job.Output{Ended: cmp.Or(news.Failure, "failed")})
		results.Rows = append(results.Rows, output.Lines...)
		if output.Ended != "" {
			results.Running, results.Title = false, name+" · "+output.Ended
		}
	})
}

func (r *run) cancel(*view.View) {
	if r.selected {
		return
	}
	r.saving, r.until = nil, time.Time{}
	if results := r.Results(); results.Running {
		r.Jobs().Stop(r.job)
		results.Running, results.Title = false, results.Title+" · stopped"
	}
}
