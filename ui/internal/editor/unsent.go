package editor

import (
	"quire/internal/share/report"
	"quire/ui/internal/view"
)

// Unsent returns how many changes the relay lacks of a shared folder, or with none, of a buffer's own share.
func (s *Buffers) Unsent(b *view.Buffer, folder *report.Status) int {
	if folder == nil {
		return b.Doc.Share().UnsentChanges() + b.Doc.Review().Unsent
	}
	edits, records := folder.Unsent, 0
	for _, member := range s.all {
		if _, inside := folder.Holds(member.Doc.Path()); inside && member.Doc.Folder() != "" {
			edits += member.Doc.Share().UnsentChanges()
			records = max(records, member.Doc.Review().Unsent) // each counts those of the whole folder
		}
	}
	return edits + records
}
