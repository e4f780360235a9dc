package catalog

import (
	"cmp"
	"path/filepath"
	"slices"

	"quire/internal/share/tree"
	"quire/internal/storage/folder"
	"quire/internal/storage/journal"
	"quire/internal/storage/store"
	"quire/internal/storage/textfile"
)

// A Member is a text file of a shared folder, for a document that opens it. It implements [store.Member].
type Member struct {
	ID     tree.ID
	Table  journal.Table // closed with the member's journal
	Home   journal.Folder
	Disk   func(root string) textfile.TreeFS
	GitFor func(root string) folder.Git

	path     string // where it last was
	settings Settings
	git      folder.Git
}

// Find sets the member's id from a path in the folder. It reports false if no shared text is there.
func (m *Member) Find(path string) (found bool, err error) {
	err = View(m.Table, func(c Catalog) error {
		m.settings, err = c.Settings()
		if err != nil {
			return err
		}
		f, err := m.fileAt(c, path)
		found = f != nil && f.HasBase && !f.State().Binary()
		if found {
			m.ID, m.path = f.ID, f.Disk.Path
		}
		return err
	})
	return found, err
}

// Root returns the folder, as it was last read.
func (m *Member) Root() string { return m.settings.Root }

// Shared reports whether the folder had a link when it was last read.
func (m *Member) Shared() bool { return m.settings.Link.URL != "" }

func (m *Member) fileAt(c Catalog, path string) (*File, error) {
	files, err := c.FilesLike(path)
	if i := slices.IndexFunc(files, func(f *File) bool { return f.Disk.Path == path }); i >= 0 {
		return files[i], err
	}
	dir := folder.Dir{FS: m.Disk(m.settings.Root), Root: m.settings.Root}
	for _, f := range files { // the disk may ignore case
		asked, absent := dir.Lstat(path)
		if own, _ := dir.Lstat(f.Disk.Path); absent == nil && asked == own {
			return f, err
		}
	}
	return nil, err
}

// Name implements [store.Member].
func (m *Member) Name() string { return m.ID.String() }

// Journal implements [store.Member].
func (m *Member) Journal() *journal.Journal { return journal.Member(m.Table, string(m.ID[:])) }

// Folder implements [store.Member].
func (m *Member) Folder() journal.Folder { return m.Home }

// Place implements [store.Member]. A file that has been deleted keeps its last path.
func (m *Member) Place() (store.Place, error) {
	c := Of(m.Table)
	settings, err := c.Settings()
	if err != nil {
		return store.Place{}, err
	}
	if settings.Root != m.settings.Root {
		m.git = nil
	}
	m.settings = settings
	f, err := c.File(m.ID)
	if err != nil {
		return store.Place{}, err
	}
	m.path = cmp.Or(f.Disk.Path, m.path)
	place := store.Place{
		FS: m.Disk(settings.Root), Root: settings.Root, Path: filepath.Join(settings.Root, filepath.FromSlash(m.path)),
		Link: settings.Link, Gone: !m.Shared(),
	}
	if f.Disk.Path == "" {
		other, err := m.fileAt(c, m.path)
		place.Gone = place.Gone || other != nil
		return place, err
	}
	return place, nil
}

// Paused implements [store.Member].
func (m *Member) Paused() bool {
	if m.git == nil {
		m.git = m.GitFor(m.settings.Root)
	}
	head, busy := m.git.Head()
	return busy || m.settings.Switched(head) || m.settings.Stashed(m.git)
}

// Switched reports whether git is on another branch than the one that is shared. A
// repository that appears or vanishes changes no file.
func (s *Settings) Switched(head string) bool { return head != s.Head && head != "" && s.Head != "" }

// Stashed reports whether git stash has taken changes away, and not given them back.
func (s *Settings) Stashed(git folder.Git) bool { return s.Head != "" && git.Stashes() > s.Stashes }
