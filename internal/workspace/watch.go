package workspace

import (
	"os"
	"time"

	"quire/internal/document"
	"quire/internal/storage/filewatch"
	"quire/internal/storage/journal"
	"quire/internal/workspace/relaylink"
)

// repairDelay is how long a journal that was deleted or has shrunk is left alone,
// unless the user types. Repairing it at once would disturb the rm or cp that is
// still running.
const repairDelay = 300 * time.Millisecond

// watch subscribes to the file and the journal, wherever they now are.
func (d *Driver) watch() {
	var targets []filewatch.Target
	file, folder := d.store.Path(), d.store.JournalFolder()
	if file != "" {
		targets = append(targets, filewatch.Target{Path: file})
	}
	if folder != "" {
		// The folders are targets too, since a move is seen only from the folder above.
		for _, path := range []string{folder.WatchPath(), folder.Review().WatchPath(), relaylink.DataFolder(folder), string(folder), d.workspace.StateDir} {
			targets = append(targets, filewatch.Target{Path: path, Immediate: true})
		}
	}
	subscription := d.workspace.watcher.Watch(targets...)
	if d.subscription != nil {
		d.subscription.Close() // only now, so that the watcher stays open
	}
	d.subscription = subscription
	d.look() // for changes made before the subscription
	d.pollReview()
	d.workspace.spawn(func() { d.follow(subscription, file, folder) })
}

// follow turns a subscription's reports into jobs, until it is closed.
func (d *Driver) follow(subscription *filewatch.Subscription, file string, folder journal.Folder) {
	var repair <-chan time.Time
	size := sizeOf(folder.WatchPath())
	for {
		select {
		case <-repair:
			d.queue.add(d.poll)
			d.queue.add(d.conn.Relay.StopIfFolderChanged)
		case changed, open := <-subscription.C:
			before := size
			size = sizeOf(folder.WatchPath())
			switch {
			case !open:
				return
			case changed == file:
				d.queue.add(d.look)
			case changed == folder.Review().WatchPath():
				d.queue.add(d.pollReview)
			case changed == folder.WatchPath() && size >= max(before, 1):
				d.queue.add(d.poll)
			default:
				repair = time.After(repairDelay)
			}
		}
	}
}

// sizeOf returns zero for a file that is not there.
func sizeOf(path string) int64 {
	info, err := os.Stat(path)
	if err != nil {
		return 0
	}
	return info.Size()
}

func (d *Driver) look() { d.reportIfNews(d.store.Look(false)) }

func (d *Driver) poll() { d.reportIfNews(d.store.Poll()) }

func (d *Driver) pollReview() {
	if news := d.store.PollReview(); news != nil {
		d.report(document.Event{Review: news})
	}
}
