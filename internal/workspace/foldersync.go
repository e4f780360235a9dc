package workspace

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/internal/share/report"
	"quire/internal/share/roster"
	"quire/internal/storage/folder"
	"quire/internal/storage/textfile"
	"quire/internal/workspace/relaylink"
	"quire/internal/workspace/syncer"
)

// Path implements Share.
func (d *FolderDriver) Path() string { return d.Settings().Root }

func (d *FolderDriver) connection() *relaylink.Connection { return &d.conn }

// obstacle returns what keeps the folder from ever being synced in this run.
func (d *FolderDriver) obstacle() error {
	switch s := d.Status(); {
	case s.State == participant.Unshared:
		return fmt.Errorf("%s; the files stay here, and are no longer shared", cmp.Or(s.Reason, roster.ErrEnded.Error()))
	case s.State == participant.Stopped && d.Deadline().IsZero():
		return errors.New(s.Reason)
	}
	return nil
}

// catchUp implements Share.
func (d *FolderDriver) catchUp(ctx context.Context) error {
	return d.Until(ctx, func() (bool, error) {
		s := d.Status()
		if s.State == participant.Offline && d.outages.Enough(time.Now()) {
			return false, syncer.Unreachable(s.Reason)
		}
		return s.State == participant.Online, cmp.Or(d.Failure(), d.obstacle())
	})
}

// pauseAdvice tells someone with no screen what a pause means, and the ways on.
func pauseAdvice(p report.Pause) string {
	advice := map[report.PauseKind]string{
		report.BranchSwitched: "Switch back to go on, or send this branch's files to everyone with quire sync --force.",
		report.Stashed:        "Go on with git stash pop, or take those changes from everyone with quire sync --force.",
		report.FilesLost:      "Bring them back with quire undelete, or delete them for everyone with quire sync --force.",
		report.FolderGone:     "Put it back, or run quire sync in its new place.",
	}
	if p.Rebase {
		advice[p.Kind] = "Finish it to go on, or send the files as they are to everyone with quire sync --force."
	}
	return fmt.Sprintf("paused, because %s. %s", p, advice[p.Kind])
}

// Sync implements Share.
func (d *FolderDriver) Sync(ctx context.Context, options syncer.Options) error {
	d.Tell = func(n record.Notice) {
		if !slices.Contains(d.Problems(), n.Text) { // those come in the error
			options.Pass(n)
		}
	}
	if options.Force {
		if err := d.Agree(true); err != nil {
			return err
		}
	}
	if err := d.catchUp(ctx); err != nil {
		return err
	}
	if err := d.awaitSynced(ctx, options.Tell); err != nil {
		return err
	}
	finishUploads(&d.conn, func() {
		want := d.flushes + 1
		_ = d.Until(ctx, func() (bool, error) { return d.flushes >= want || d.Status().State != participant.Online, nil })
	})
	_ = d.awaitSynced(ctx, options.Tell) // a .quire file holds the threads that have come; that never fails a sync
	tellIfSet(options.Tell, d.conn.ReviewLog().Trouble())
	problems := slices.Compact(d.Problems())
	for _, problem := range problems[:max(0, len(problems)-1)] {
		options.Tell(problem)
	}
	if len(problems) > 0 {
		return errors.New(problems[len(problems)-1])
	}
	return nil
}

// awaitSynced gives up when nothing has moved for a long time.
func (d *FolderDriver) awaitSynced(ctx context.Context, tell func(string)) error {
	ticker := time.AfterFunc(time.Second, func() { d.post(func() {}) })
	defer ticker.Stop()
	moved, progress, told := time.Now(), d.Progress(), false
	return d.Until(ctx, func() (bool, error) {
		ticker.Reset(time.Second)
		s, waiting := d.Status(), d.Waiting()
		if now := d.Progress(); now != progress {
			moved, progress = time.Now(), now
		}
		switch still := time.Since(moved); {
		case s.Pause.Kind != report.NotPaused:
			return false, errors.New(pauseAdvice(s.Pause))
		case s.State == participant.Offline && d.outages.Enough(time.Now()):
			return false, syncer.Unreachable(s.Reason)
		case d.Stranded():
			return false, syncer.ErrStranded
		case still > stallLimit && len(waiting) > 0:
			return false, fmt.Errorf("another program is still writing %s; sync again when it has finished", strings.Join(waiting, ", "))
		case still > stallLimit+time.Duration(progress.InFlight/slowestRate)*time.Second:
			return false, errNotStored
		case still > time.Second && len(waiting) > 0 && !told:
			told = true
			tell("Waiting for another program to finish writing " + strings.Join(waiting, ", ") + ".")
		}
		return d.Synced(), cmp.Or(d.Failure(), d.obstacle())
	})
}

// Watch implements Share.
func (d *FolderDriver) Watch(ctx context.Context, options syncer.Options) error {
	d.Tell = options.Pass
	if options.Force {
		if err := d.Agree(true); err != nil {
			return err
		}
	}
	var was report.Status
	err := d.Until(ctx, func() (bool, error) {
		now := d.Status()
		for _, news := range changesOf(was, now) {
			options.Tell(news)
		}
		was = now
		return false, d.obstacle()
	})
	if ctx.Err() == nil {
		return err
	}
	d.shutDown()
	if n := d.Status().Unsent; n > 0 {
		options.Tell(fmt.Sprintf("Changes to %s are unsent. They are kept, and the next sync sends them.", report.Count(n, "file")))
	}
	return nil
}

// changesOf returns what someone with no screen must be told of a new status.
func changesOf(was, now report.Status) (news []string) {
	switch {
	case now.State == participant.Offline && now.Reason != was.Reason:
		news = append(news, "Offline: "+now.Reason)
	case now.State == participant.Online && was.State == participant.Offline:
		news = append(news, "Back online.")
	}
	switch now.Pause.Kind {
	case was.Pause.Kind:
	case report.NotPaused:
		news = append(news, "No longer paused.")
	default:
		news = append(news, "Syncing is "+pauseAdvice(now.Pause))
	}
	return news
}

// shutDown takes a last look at the folder, and waits a moment for that to be sent.
func (d *FolderDriver) shutDown() {
	ctx, cancel := context.WithTimeout(context.Background(), shutdownLimit)
	defer cancel()
	for _, path := range d.watch.Take() {
		d.Changed(path)
	}
	d.Hurry()
	_ = d.Until(ctx, func() (bool, error) { // whatever is left stays in the journal, or on disk
		s := d.Status()
		idle := d.Settled() || s.Pause.Kind != report.NotPaused || len(d.Waiting()) > 0 || d.Failure() != nil
		return d.Synced() || s.State != participant.Online && (idle || s.State != participant.Offline) || idle && s.Unsent == 0 && !d.Settled(), nil
	})
}

// Stop implements Share.
func (d *FolderDriver) Stop(ctx context.Context) error {
	if d.Status().ViewOnly {
		return d.Leave(ctx)
	}
	if err := d.catchUp(ctx); err != nil && d.Link().URL != "" {
		return err
	}
	d.conn.Do(participant.End{})
	return d.Until(ctx, func() (bool, error) {
		if s := d.Status(); s.State == participant.Stopped && d.conn.Refused() || s.State == participant.Offline && d.outages.Enough(time.Now()) {
			return false, errors.New(s.Reason)
		}
		return d.Link().URL == "", d.Failure()
	})
}

// Leave implements Share.
func (d *FolderDriver) Leave(context.Context) error { return d.Relink(d.Link(), record.Link{}) }

// payloads implements Share.
func (d *FolderDriver) payloads(_ context.Context, send func([]byte) error) error {
	return d.Payloads(send)
}

// awaitMove implements Share.
func (d *FolderDriver) awaitMove(ctx context.Context, from record.Link) error {
	return d.Until(ctx, func() (bool, error) { return d.Link() != from, cmp.Or(d.Failure(), d.obstacle()) })
}

// Restore brings back the deleted files at or below a path, syncs, and returns their names in the folder.
func (d *FolderDriver) Restore(ctx context.Context, path string, options syncer.Options) ([]string, error) {
	resolved, err := textfile.OS{}.Resolve(path)
	if err == nil {
		err = os.MkdirAll(d.Path(), 0o777) // the folder itself may be what has gone
	}
	if err == nil {
		err = d.catchUp(ctx)
	}
	if err != nil {
		return nil, err
	}
	name, _ := folder.Relative(d.Path(), resolved)
	paths, err := d.Undelete(name)
	if err != nil || len(paths) == 0 {
		return nil, cmp.Or(err, fmt.Errorf("nothing has been deleted at %s; quire log on the folder lists what has", path))
	}
	return paths, d.Sync(ctx, options)
}
