package document

import (
	"errors"

	"quire/internal/document/form"
	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/internal/protocol/session"
)

// resumeSharing connects a document that was shared when it was last closed.
func (d *Document) resumeSharing(o Opening) {
	at := record.PositionIn(o.Journal.Records)
	if at.Stored == nil || o.Journal.Damage != "" || !d.me.Replica().Vector().Covers(at.Stored) {
		at = record.Position{} // the relay may have what the journal lost
	}
	d.me.Join(o.Link, o.ViewOnly, at)
	d.do(ToRelay{participant.Dial{Resume: at.At}})
}

// Shareable returns why the document cannot be shared now, or nil.
func (d *Document) Shareable() error {
	switch saving, _ := d.file.Saver().Current(); {
	case d.Share() != nil:
		return errors.New("it is shared already")
	case d.path == "":
		return errors.New("save it under a name first")
	case d.private:
		return errors.New("a private file keeps no history, which sharing needs; share a copy from another folder")
	case d.Huge() || d.Text().Len() > participant.MaxShared:
		return errors.New("only files up to 32 MiB can be shared")
	case form.IsQuire(d.path) && !d.Rich():
		return errors.New("it is damaged; fix and save it first")
	case d.file.Unmerged() || saving != nil:
		return errors.New("save it first")
	}
	return nil
}

// StartSharing starts a new history from the present text, under a new link. What
// was deleted before never leaves the machine.
func (d *Document) StartSharing(reach Reach) error {
	if err := d.Shareable(); err != nil {
		return err
	}
	saved := d.file.Rebased()
	d.history.keepSteps()
	d.journal.then(Share{d.me.Origin().ID, d.Text(), saved, reach})
	return nil
}

// StopSharing ends the link for everyone, once the relay can be reached.
func (d *Document) StopSharing() error {
	switch share := d.Share(); {
	case share == nil:
		return errors.New("it is not shared")
	case share.ViewOnly() || share.State() == participant.Stopped:
		d.Leave() // all that can be done
	default:
		d.do(ToRelay{participant.End{}})
	}
	return nil
}

// Leave stops sharing on this machine. Others can go on using the link.
func (d *Document) Leave() {
	d.me.MergeAll()
	d.file.Saver().Autosave()
	d.file.Saver().AutosaveSoon()
	d.me.Leave()
	d.journal.add(record.Link{}.Record())
	d.do(ToRelay{participant.HangUp{}})
}

func (d *Document) hearRelay(e *session.Event) {
	share := d.Share()
	if share == nil || share.State() == participant.Stopped {
		return
	}
	changes := share.Handle(e)
	switch e.Kind {
	case session.Message:
		d.restAt = d.now.Add(restAfter)
	case session.CaughtUp:
		d.file.CaughtUp()
	case session.Offline:
		d.journal.notePosition()
	case session.Ended:
		d.Leave()
		if e.Reason != "" {
			d.warn("%s is no longer shared: %s.", d.Name(), e.Reason)
		} else {
			d.tell(sharingEnded, d.Name())
		}
	}
	d.history.hearRelay(changes, e.Kind == session.CaughtUp)
}

const sharingEnded = "Sharing has ended. %s stays here, and is no longer shared."
