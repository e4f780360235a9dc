package tree

import (
	"encoding/json"

	"quire/undo"
)

// A Presence is what a process tells the others in a folder. Text is that of the document that it shows.
type Presence struct {
	Process uint64
	Author  undo.Author
	File    *ID             `json:",omitempty"`
	Text    json.RawMessage `json:",omitempty"`
}

// Outdates reports whether another presence is to be dropped for this one: its process has left
// that file, or has a new connection, since one that died silently lingers.
func (p *Presence) Outdates(old *Presence, sameConnection bool) bool {
	if sameConnection {
		return old.File != nil && (p.File == nil || *old.File != *p.File)
	}
	return old.Process == p.Process
}
