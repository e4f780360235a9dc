package foldersync

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"quire/internal/app/deadline"
	"quire/internal/share/catalog"
	"quire/internal/share/report"
	"quire/internal/share/tree"
	"quire/internal/storage/folder"
)

const (
	gitPoll           = 100 * time.Millisecond // while git is changing the files
	writerPoll        = 500 * time.Millisecond // while a program has a file open to write
	longestWriterPoll = 10 * time.Second       // and has not written for as long
	firstRetry        = 5 * time.Second
	longestRetry      = 5 * time.Minute
)

// A mirror keeps the folder on disk and the journal in step. Each pass does, in order:
//
//	scan      find the paths that differ from the journal
//	settle    turn files that have gone or come into renames, deletions and additions
//	contents  take in changed files, and write those that are behind
//	place     remove, move and create files, as the operations say
type mirror struct {
	env     *Env
	index   *index
	windows *Windows
	dir     *folder.Dir
	git     folder.Git
	rules   *rules
	scan    *scanner
	jobs    *jobs

	additions []string // new files that are still to be read
	stale     map[tree.ID]bool
	reviewed  map[tree.ID]bool   // those of them that may only lack threads
	layout    map[tree.ID]string // where each file belongs; nil when that must be worked out
	plan      []step
	waiting   map[string]bool // paths that a program is writing

	pause   report.Pause
	gitBusy bool // at the last pass, which therefore did nothing that was due
	agreed  bool // the user has said to send the folder as it is
	force   bool // and to take stale copies as written
	hurry   bool // nothing waits for a quiet moment
	first   bool // the folder is being shared

	problems map[tree.ID]string
	told     map[string]bool

	workAt, waitUntil, retryAt time.Time
	backOff                    time.Duration
}

func newMirror(env *Env, x *index, windows *Windows) *mirror {
	root := x.settings.Root
	m := &mirror{
		env: env, index: x, windows: windows, dir: &folder.Dir{FS: env.Disk(root), Root: root}, git: env.Git(root),
		stale: map[tree.ID]bool{}, reviewed: map[tree.ID]bool{}, waiting: map[string]bool{}, problems: map[tree.ID]string{}, told: map[string]bool{},
		first: len(x.files) == 0, workAt: env.Now(),
	}
	m.rules = &rules{env: env, index: x, dir: m.dir, git: m.git, spellings: spellings{dir: m.dir}}
	m.scan, m.jobs = newScanner(m), newJobs(m)
	if ignoresCase := m.dir.IgnoresCase(); ignoresCase != x.ignoresCase {
		x.indexPaths(ignoresCase)
	}
	windows.closed = func(id tree.ID) {
		m.stale[id] = true
		m.wake(0)
	}
	return m
}

func (m *mirror) close() {
	m.jobs.dropAll()
	m.scan.forgetBelow("")
}

func (m *mirror) canEdit() bool { return !m.windows.uplink.viewOnly }

func (m *mirror) wake(after time.Duration) {
	m.workAt = deadline.Soonest(m.workAt, m.env.Now().Add(after))
}

// review is told of each file that has changed in the journal.
func (m *mirror) review(f *catalog.File, reshaped bool) {
	if reshaped || f.State().Deleted != nil && f.Disk.Path != "" {
		m.layout = nil
		m.wake(0)
	}
	if f.Disk.Path != "" && f.Behind() && !m.windows.saves(f.ID) && m.jobs.running != f {
		m.stale[f.ID] = true
		m.wake(0)
	}
}

func (m *mirror) changed(path string) {
	name, inside := folder.Relative(m.dir.Root, path)
	if inside && !slices.ContainsFunc(strings.Split(name, "/"), tree.IsVersionControl) {
		m.scan.hint(name)
		return
	}
	for name, reason := range m.scan.leftOut { // git may have come to track one
		if reason == folder.IgnoredByGit && filepath.Base(path) == "index" {
			m.scan.hint(strings.TrimSuffix(name, "/"))
		}
	}
	m.wake(gitPoll)
}

func (m *mirror) deadline() time.Time {
	if m.pause.Kind != report.NotPaused || m.gitBusy {
		return deadline.Soonest(m.workAt, m.scan.hintsAt)
	}
	return deadline.Soonest(m.workAt, m.scan.hintsAt, m.waitUntil, m.retryAt, m.jobs.deadline())
}

func (m *mirror) adding() bool { return len(m.additions) > 0 && m.pause.Kind == report.NotPaused }

func (m *mirror) settled() bool {
	return m.workAt.IsZero() && m.scan.idle() && m.layout != nil && len(m.plan)+len(m.additions)+len(m.stale)+len(m.waiting) == 0 &&
		m.pause.Kind == report.NotPaused && m.jobs.settled()
}

// work is one pass.
func (m *mirror) work(work *budget) {
	m.workAt = time.Time{}
	if !m.mayWork() {
		m.scan.hintsAt = time.Time{} // the hints stay, for when work goes on
		return
	}
	m.rules.refresh()
	m.rules.distrustPeers()
	m.retry()
	steps := []func(*budget) bool{m.scan.run, m.settle, m.add, m.contents, placer{m}.place}
	for _, step := range steps {
		if !step(work) || m.index.err != nil {
			break
		}
	}
	if m.rules.outdated {
		m.rules.outdated, m.layout = false, nil
		m.scan.queue = append(m.scan.queue, "")
	}
	more := len(m.scan.queue)+len(m.additions)+len(m.stale)+len(m.plan)+len(m.scan.missing)+len(m.scan.fresh) > 0 || m.layout == nil
	m.workAt = time.Time{}
	switch {
	case m.pause.Kind != report.NotPaused && len(m.scan.queue) == 0:
		m.workAt = m.scan.ripeAt
	case more && (m.scan.ripeAt.IsZero() || !work.left()):
		m.wake(betweenPass)
	case !m.scan.ripeAt.IsZero():
		m.workAt = m.scan.ripeAt
	case m.scan.idle():
		m.finish()
	}
}

// finish ends what the user's answers allowed, once all of it is done.
func (m *mirror) finish() {
	m.agreed, m.first = false, false
	m.rules.trustAgain(func(name string) bool {
		f := m.index.at(name)
		return f != nil && f.Behind() || len(m.problems)+len(m.waiting) > 0
	})
	if m.rules.outdated {
		m.wake(betweenPass)
	}
}

// mayWork reports whether the folder is there, on the right branch, and left alone by git.
func (m *mirror) mayWork() bool {
	settings, was := &m.index.settings, m.pause
	head, busy := m.git.Head()
	m.gitBusy = busy
	if info, err := m.dir.Lstat(""); err != nil || !info.Mode.IsDir() {
		m.pause = report.Pause{Kind: report.FolderGone}
		m.wake(retryAfter) // no event tells of its return
		return false
	}
	switch {
	case busy:
		m.wake(gitPoll)
		return false
	case settings.Switched(head) && !m.agreed:
		m.pause = report.Pause{Kind: report.BranchSwitched, From: settings.Head, To: head, Rebase: m.git.Rebasing()}
		return false
	case settings.Stashed(m.git) && !m.agreed:
		m.pause = report.Pause{Kind: report.Stashed}
		return false
	}
	settings.Head, settings.Stashes = cmp.Or(head, settings.Head), m.git.Stashes()
	if was.Kind == report.FolderGone || was.FromGit() {
		m.pause = report.Pause{}
		m.scan.queue = append(m.scan.queue, "")
	}
	return true
}

// retry looks again at what failed, or was being written.
func (m *mirror) retry() {
	if deadline.Due(m.env.Now(), &m.waitUntil) {
		for name := range m.waiting {
			m.scan.hints[name] = true
			if f := m.index.at(name); f != nil && !f.State().Exists() {
				m.layout = nil
			}
		}
		clear(m.waiting)
	}
	if deadline.Due(m.env.Now(), &m.retryAt) {
		if m.problems[tree.ID{}] != "" { // there may now be room for the new files
			delete(m.problems, tree.ID{})
			m.scan.queue = append(m.scan.queue, "")
		}
		for id := range m.problems {
			m.stale[id] = true
		}
		m.layout = nil
	}
}

// await notes that another program is writing a path. Its closing the file raises no event.
func (m *mirror) await(name string) {
	info, _ := m.dir.Lstat(name) // if it has gone, it is looked at late
	still := m.env.Now().Sub(time.Unix(0, info.Stamp.ModTime))
	m.waiting[name] = true
	m.waitUntil = deadline.Soonest(m.waitUntil, m.env.Now().Add(min(max(still, writerPoll), longestWriterPoll)))
}

// trouble notes why a file is not in step, and tells the user once.
func (m *mirror) trouble(id tree.ID, format string, args ...any) {
	m.problems[id] = fmt.Sprintf(format, args...)
	m.tellOnce(true, m.problems[id])
	if m.env.Watch != nil && m.retryAt.IsZero() {
		m.backOff = min(max(2*m.backOff, firstRetry), longestRetry)
		m.retryAt = m.env.Now().Add(m.backOff)
	}
}

func (m *mirror) tellOnce(problem bool, text string) {
	const remembered = 1000
	if !m.told[text] && len(m.told) < remembered {
		m.told[text] = true
		m.env.tell(problem, "%s", text)
	}
}

// cause returns an error without the system call and the absolute path.
func cause(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return e.Err
	}
	if e, ok := errors.AsType[*os.LinkError](err); ok {
		return e.Err
	}
	return err
}
