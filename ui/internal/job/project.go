package job

import (
	"quire/internal/document"
	"quire/internal/review/remark"
)

// The tasks that change files or shares. Each that is stopped leaves them as a crash would.
type (
	// Create makes an empty file, or a folder, and the folders above it.
	Create struct {
		Path   string
		Folder bool
	}
	// Rename moves a file or a folder, and never over another.
	Rename struct{ From, To string }
	// Delete removes a file, or a folder with all that is in it.
	Delete struct{ Path string }

	// Survey says in Lines what sharing a folder would send.
	Survey struct{ Dir string }
	// ShareFolder shares a folder.
	ShareFolder struct {
		Dir   string
		Reach document.Reach
	}
	// Join joins a link, and gives the Path. If files differ, it lists them in Paths instead.
	Join struct {
		Link, Path string
		Side       document.Side
	}
	// Unshare leaves the share that a path is in, or with End, ends its link.
	Unshare struct {
		Path string
		End  bool
	}
	// People lists in Lines the other people of the share that a path is in.
	People struct{ Path string }
	// Remove moves that share to a new link, without a person.
	Remove struct{ Path, Name string }

	// Threads lists the open threads of the files in a folder.
	Threads struct{ Dir string }

	// Agree ends a shared folder's pause, and sends it as it is.
	Agree struct{ Root string }
	// Deleted lists in Paths a shared folder's deleted files.
	Deleted struct{ Root string }
	// Undelete brings back the files at or below a name in a shared folder, and lists them in Paths.
	Undelete struct{ Root, Name string }
)

// ProjectNews is what such a task has to tell.
type ProjectNews struct {
	Path    string   `json:",omitempty" scrub:"path"`
	Folder  bool     `json:",omitempty"`
	Paths   []string `json:",omitempty" scrub:"path"`
	Lines   []string `json:",omitempty" scrub:"words"`
	Threads []Thread `json:",omitempty"`
}

// A Thread is one of a file that need not be open.
type Thread struct {
	ID    remark.ID
	Path  string `scrub:"path"`
	Line  int
	Words string `scrub:"words"`
}

func (Create) task()      {}
func (Rename) task()      {}
func (Delete) task()      {}
func (Survey) task()      {}
func (ShareFolder) task() {}
func (Join) task()        {}
func (Unshare) task()     {}
func (People) task()      {}
func (Remove) task()      {}
func (Threads) task()     {}
func (Agree) task()       {}
func (Deleted) task()     {}
func (Undelete) task()    {}
