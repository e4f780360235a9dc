package monkey

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"time"

	"quire/internal/app/prefs"
	"quire/internal/document"
	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/internal/language"
	"quire/internal/storage/journal"
	"quire/internal/storage/store"
	"quire/internal/storage/textfile"
	"quire/internal/text/search"
	"quire/internal/text/syntax"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/job"
	"quire/ui/internal/job/runner"
	"quire/ui/internal/replay"
	"quire/ui/internal/screen"
	"quire/undo"
)

// all is more events than a window should need to come to rest.
const all = 10_000

// A window is an editor on a machine of its own. Its effects are done at once,
// but the news of them waits, so that keys can come between.
type window struct {
	*replay.Recorder
	world  *world
	size   input.Size
	disk   textfile.Memory
	env    store.Env
	stores map[int]*store.Store
	news   []editor.Event
	runner runner.Runner
	lexer  syntax.Highlighter

	journalFails bool
}

func (w *world) newWindow(name string, sink replay.Sink, size input.Size) *window {
	start := editor.Start{Size: size, Colors: pick(w, 0, 16, 256, 1<<24), Home: "/home", Files: 1, SettingsPath: "/home/config.toml", Clipboard: w.IntN(2) == 0, Spell: true}
	if w.IntN(2) == 0 {
		start.Served, start.Git = []string{"txt", "md"}, true
	}
	v := &window{Recorder: replay.NewRecorder(start, sink), world: w, size: size, stores: map[int]*store.Store{}}
	v.lexer.Timeout = time.Hour // or a busy machine would change the run
	stores := map[journal.Folder]*journal.Memory{}
	tables, device := map[journal.Folder]*journal.MemoryTable{}, w.Uint64()|1
	v.env = store.Env{
		FS: &v.disk, StateDir: "/state", Author: undo.Author{ID: w.Uint64(), Name: name},
		Random: w.Uint64, Now: func() time.Time { return w.now },
		Journal: func(place journal.Folder) *journal.Journal {
			if stores[place] == nil {
				stores[place] = &journal.Memory{Fail: v.failWrites}
			}
			return journal.New(stores[place])
		},
		Device: func() uint64 { return device },
		Table: func(place journal.Folder) journal.Table {
			if tables[place] == nil {
				tables[place] = &journal.MemoryTable{}
			}
			return tables[place]
		},
	}
	return v
}

func (v *window) failWrites(call string) error {
	if v.journalFails && call == "Write" {
		return errors.New("no space left on device")
	}
	return nil
}

func (v *window) press(keys ...input.Key) {
	for _, key := range keys {
		v.input(input.Event{Key: key})
	}
}

func (v *window) paste(text string) {
	if text != "" {
		v.input(input.Event{Paste: []byte(text)})
	}
}

func (v *window) input(e input.Event) { v.handle(editor.Event{Event: e}) }

func (v *window) handle(e editor.Event) {
	if v.Ended() {
		return
	}
	e.Time = v.world.now.UnixMilli()
	effects, crash := v.Handle(e)
	if crash == nil && v == v.world.me {
		var err error
		crash = replay.Guard(func() { err = v.world.checker.check(v.Editor, &e) })
		must(err)
	}
	if crash != nil {
		v.Panicked(crash)
		must(crashed(crash))
	}
	for _, effect := range effects {
		v.do(effect)
	}
}

// deliver hands over at most n of the events that wait.
func (v *window) deliver(n int) {
	for i := 0; i < n && len(v.news) > 0; i++ {
		e := v.news[0]
		v.news = v.news[1:]
		v.handle(e)
	}
	if n == all && len(v.news) > 0 {
		must(fmt.Errorf("the editor never comes to rest: %d events wait", len(v.news)))
	}
}

// show records the screen, for the replay to compare. A replay has no link to show.
func (v *window) show() {
	if g := screen.NewGrid(0, 0); !v.Ended() {
		if crash := v.Draw(g); crash != nil {
			must(crashed(crash))
		}
		v.Showed(g)
	}
}

func (v *window) open(o editor.Open) {
	if o.Request.Path == "" {
		o.Request.Slot = fmt.Sprint("unnamed-", o.ID)
	}
	opened := &editor.Opened{ID: o.ID, Place: o.Place}
	if k, opening, err := store.Open(v.env, o.Request); err != nil {
		opened.Failure = err.Error()
	} else {
		v.stores[o.ID], opened.Opening = k, opening
	}
	v.news = append(v.news, editor.Event{Opened: opened})
}

func (v *window) report(id int, e document.Event) {
	v.news = append(v.news, editor.Event{Document: &editor.DocumentEvent{ID: id, Event: e}})
}

func (v *window) do(effect editor.Effect) {
	switch e := effect.(type) {
	case editor.ForDocument:
		switch effect := e.Effect.(type) {
		case document.Share, document.ToRelay:
			v.world.relay(member{v, e.ID}, e.Effect)
		case document.Post:
			v.report(e.ID, v.stores[e.ID].Do(effect))
			v.world.spread(member{v, e.ID}, effect.Records)
		default:
			v.report(e.ID, v.stores[e.ID].Do(effect))
		}
	case editor.Open:
		v.open(e)
	case editor.Close:
		v.world.relay(member{v, e.ID}, document.ToRelay{Effect: participant.HangUp{}})
		v.stores[e.ID].Close()
		delete(v.stores, e.ID)
	case editor.Export: // converting has tests of its own, so only the answer is played
		_, exists := v.disk.ReadFile(e.To)
		notice := record.Notice{Text: "Exported " + filepath.Base(e.To) + "."}
		v.news = append(v.news, editor.Event{Exported: &editor.Exported{Notice: notice, Exists: exists && !e.Overwrite}})
	case editor.Job:
		v.work(e)
	case editor.Serve:
		v.serve(e.Open)
	case editor.Focus, editor.Browse, editor.Copy, editor.Cancel, editor.Mouse, editor.Suspend, editor.Quit:
	default:
		must(fmt.Errorf("the monkey does not know the effect %T", effect))
	}
}

// work does a job that needs only its snapshot, and makes up the news of one
// that would reach the machine.
func (v *window) work(j editor.Job) {
	tell := func(news job.News) { v.news = append(v.news, editor.Event{Job: &editor.JobNews{ID: j.ID, News: news}}) }
	outputs := func(n int) (all [][]byte) {
		for range n {
			all = append(all, []byte(pick(v.world, "", "out\n", "é\r\nput")))
		}
		return all
	}
	switch task := j.Task.(type) {
	case job.List, job.Complete:
		tell(job.News{Paths: v.disk.Paths()})
	case job.Highlight:
		tell(job.News{Syntax: task.Lex(context.Background(), &v.lexer)})
	case job.ReadSettings:
		read := prefs.Defaults()
		read.ScrollMargin, read.Wrap = v.world.IntN(9), v.world.IntN(2) == 0
		tell(job.News{Settings: pick(v.world, &job.Settings{Editor: &read}, &job.Settings{Problem: "a mistake"})})
	case job.Spell:
		tell(v.spell(task))
	case job.Correct:
		tell(v.correct(task))
	case job.Hyphenate:
		tell(v.hyphenate(task))
	case job.ReadPicture:
		tell(v.world.picture())
	case job.Threads:
		tell(job.News{})
	case job.Grep:
		tell(job.News{Hits: []search.Hit{{Path: "/home/other.txt", Line: 2, Column: 3, Text: "a hit"}}})
	case job.Filter:
		tell(pick(v.world, job.News{Outputs: outputs(len(task.Inputs))}, job.News{Failure: "it failed"}))
	case job.Ask:
		tell(v.reply(task.Question))
	case job.Uncommitted:
		tell(job.News{Differences: []job.Difference{{To: min(1, task.Text.Len())}}})
	case job.ReplaceInFolder:
		news := v.reply(language.Question{Kind: language.Rename, Trust: true, Open: language.Open{Texts: task.Open}})
		if news.Answer != nil {
			news.Answer.Places = v.places(language.Open{Texts: task.Open})
		}
		tell(news)
	case job.Run:
		tell(job.News{Output: &job.Output{Lines: v.places(language.Open{})}})
		tell(job.News{Output: &job.Output{Ended: "done"}})
	case job.Paste:
		tell(job.News{Outputs: outputs(v.world.IntN(2))})
	default:
		v.runner.Run(context.Background(), task, tell)
	}
}
