// Package report is what a shared folder tells its user, as plain data that a recording
// can hold. It has no state, and does no I/O.
package report

import (
	"fmt"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/undo"
)

// A Status is the state of a shared folder at one moment.
type Status struct {
	Root      string                 `scrub:"path"`
	Link      string                 `json:",omitempty" scrub:"link"` // a secret, only ever shown
	State     participant.Connection `scrub:"keep"`
	Reason    string                 `json:",omitempty" scrub:"words"` // why it is offline or has stopped
	ViewOnly  bool                   `json:",omitempty"`
	Commenter bool                   `json:",omitempty"` // the link cannot edit, but it can comment
	Unsent    int                    `json:",omitempty"` // files with changes that the relay lacks, apart from open ones
	People    []Person               `json:",omitempty"`
	Pause     Pause                  `json:",omitzero"`
}

// News is what an editor is told of a shared folder that it has open.
type News struct {
	Status    Status
	Notices   []record.Notice `json:",omitempty"`
	Transfers []Transfer      `json:",omitempty"` // files that peers have added, renamed or deleted
}

// Holds returns the name that an absolute path has in the folder, with slashes, and whether it is there.
func (s Status) Holds(path string) (string, bool) {
	name, inside := strings.CutPrefix(path, s.Root+string(filepath.Separator))
	return filepath.ToSlash(name), inside
}

// Equal reports whether two say the same.
func (s Status) Equal(other Status) bool { return reflect.DeepEqual(s, other) }

// A Person is another window that has the folder open.
type Person struct {
	Key    uint64 `scrub:"keep"` // of its connection
	Author undo.Author
	Path   string `json:",omitempty" scrub:"path"` // of the file that it shows, from the folder, with slashes
	Line   int    `json:",omitempty"`
}

// A Pause says why the folder's files are left alone until the user answers. The zero Pause says that they are not.
type Pause struct {
	Kind           PauseKind
	From, To       string `json:",omitempty" scrub:"words"` // the branches
	Missing, Files int    `json:",omitempty"`
	Rebase         bool   `json:",omitempty"` // is why the branch was left
}

// A PauseKind is the cause of a Pause.
type PauseKind int

// The causes.
const (
	NotPaused PauseKind = iota
	BranchSwitched
	FilesLost
	FolderGone
	Stashed
)

// FromGit reports whether git has put other files in the folder, which it can take back.
func (p Pause) FromGit() bool { return p.Kind == BranchSwitched || p.Kind == Stashed }

// String says what happened.
func (p Pause) String() string {
	switch p.Kind {
	case BranchSwitched:
		if p.Rebase {
			return "git is in the middle of a rebase"
		}
		return fmt.Sprintf("git has switched from %s to %s", describeHead(p.From), describeHead(p.To))
	case FilesLost:
		return fmt.Sprintf("%d of the folder's %d shared files are gone", p.Missing, p.Files)
	case Stashed:
		return "git has stashed the folder's changes"
	case FolderGone:
		return "the folder has been moved or deleted"
	}
	return ""
}

// describeHead words a branch's name, or the hash that stands in for one when there is none.
func describeHead(head string) string {
	if len(head) >= 40 && strings.Trim(head, "0123456789abcdef") == "" {
		return "the commit " + head[:8]
	}
	return fmt.Sprintf("the branch %.40s", head)
}

// A Verb says what happened to a file.
type Verb string

// The verbs. They are printed, in JSON too.
const (
	Added    Verb = "added"
	Changed  Verb = "changed"
	Renamed  Verb = "renamed"
	Deleted  Verb = "deleted"
	Restored Verb = "restored"
	Mode     Verb = "mode"
	Kept     Verb = "kept" // only in a history: a deletion lost to an edit that it did not see
)

// A Transfer is a change that came to this disk, or went from it.
type Transfer struct {
	Incoming   bool
	Verb       Verb   `scrub:"keep"`
	Path, From string `json:",omitempty" scrub:"path"`
	By         string `json:",omitempty" scrub:"words"` // who made an incoming change, if one person did
}

// String returns a few words, such as "renamed a.go to b.go".
func (t Transfer) String() string {
	switch t.Verb {
	case Renamed:
		return "renamed " + t.From + " to " + t.Path
	case Kept:
		return "tried to delete " + t.Path + ", which an edit kept"
	case Mode:
		return "changed the mode of " + t.Path
	}
	return string(t.Verb) + " " + t.Path
}

// Labels returns what to call each of some people: the name, and where different
// people have one name, four digits from the id too.
func Labels(people []undo.Author) []string {
	labels := make([]string, len(people))
	for i, p := range people {
		labels[i] = p.Name
		if slices.ContainsFunc(people, func(other undo.Author) bool { return other.Name == p.Name && other.ID != p.ID }) {
			labels[i] = LongLabel(p)
		}
	}
	return labels
}

// LongLabel returns a name with four digits from the id, such as ben#3fa2.
func LongLabel(p undo.Author) string { return fmt.Sprintf("%s#%04x", p.Name, p.ID&0xffff) }

// Count returns "1 thing", or "2 things".
func Count(n int, thing string) string {
	if n == 1 {
		return "1 " + thing
	}
	return fmt.Sprintf("%d %ss", n, thing)
}

// Size returns a number of bytes for people to read.
func Size(bytes int64) string {
	if bytes < 1<<20 {
		return fmt.Sprintf("%d KiB", (bytes+1<<10-1)>>10)
	}
	return fmt.Sprintf("%.1f MiB", float64(bytes)/(1<<20))
}
