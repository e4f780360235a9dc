package share

import (
	"cmp"

	"quire/internal/document/participant"
	"quire/internal/share/report"
	"quire/ui/internal/phrase"
	"quire/ui/internal/render"
	"quire/ui/internal/view"
)

func (s *share) status(v *view.View) []render.Field {
	folder, own := s.Env().FolderOf(v), v.Doc.Share()
	if folder == nil && own == nil {
		return nil
	}
	return []render.Field{{Text: connection(own, folder, v.Doc.Review().Unsent, s.Buffers().Unsent(v.Buffer, folder)), Slot: render.Connection}}
}

// connection words the state of a document's share, or of its folder, or of both. Of the unsent changes, some may be review records.
func connection(own *participant.Share, folder *report.Status, records, changes int) string {
	if folder == nil {
		folder = &report.Status{State: own.State(), Reason: own.Reason()}
	}
	state := cmp.Or(own.State(), folder.State)
	unsent := phrase.Count(changes, "change") + " unsent"
	switch {
	case folder.Pause.Kind != report.NotPaused:
		return "paused"
	case state == participant.Offline || state == participant.Stopped:
		return "offline, " + unsent
	case state == participant.Connecting:
		return "connecting"
	case (own == nil || own.Synced()) && folder.Unsent+records == 0: // before Reason: a busy relay may have stored the same edits from another window
		return "synced"
	case folder.Reason != "":
		return "relay busy, " + unsent
	}
	return "sending"
}
