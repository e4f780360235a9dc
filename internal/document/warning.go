package document

import (
	"quire/internal/document/filesync"
	"quire/internal/document/participant"
)

// A Warning says what is not safe at present. The zero Warning says that all is.
type Warning struct {
	Risk   Risk
	Reason string
}

// A Risk is the kind of a Warning.
type Risk int

// The risks, the most urgent first.
const (
	NoRisk Risk = iota
	NotSaved
	Unencodable // not saved, because the encoding cannot hold the text
	NotJournalled
	NotSyncing
)

// Warning returns the most urgent one.
func (d *Document) Warning() Warning {
	switch failure, outcome := d.file.Saver().Failure(); {
	case failure != "" && outcome == filesync.Unencodable:
		return Warning{Unencodable, failure}
	case failure != "":
		return Warning{NotSaved, failure}
	case d.journal.failure != "":
		return Warning{NotJournalled, d.journal.failure}
	case d.Share().State() == participant.Stopped:
		return Warning{NotSyncing, d.Share().Reason()}
	}
	return Warning{}
}

// String returns words for the user, or "".
func (w Warning) String() string {
	switch w.Risk {
	case NotSaved:
		return "Not saved: " + w.Reason
	case Unencodable:
		return "Not saved: " + w.Reason + "; save as UTF-8 instead"
	case NotJournalled:
		return "Typing is not safe from a crash until saved: " + w.Reason
	case NotSyncing:
		return "Not syncing: " + w.Reason
	}
	return ""
}
