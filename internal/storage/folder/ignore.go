package folder

import (
	"path"
	"slices"
	"strings"

	"github.com/git-pkgs/gitignore"

	"quire/internal/share/tree"
	"quire/internal/storage/textfile"
)

// The names of ignore files.
const (
	gitignoreName   = ".gitignore"
	quireignoreName = ".quireignore"
)

// IsIgnoreFile reports whether a file holds rules, on any disk.
func IsIgnoreFile(name string) bool {
	base := path.Base(name)
	return strings.EqualFold(base, gitignoreName) || strings.EqualFold(base, quireignoreName)
}

// A Reason says why a path is left out of a share, in words that follow a count. The
// zero Reason says that it is not.
type Reason string

// The reasons.
const (
	IgnoredByGit    Reason = "ignored by git"
	IgnoredByQuire  Reason = "named in .quireignore"
	VersionControl  Reason = "version control"
	Secret          Reason = "likely secret"
	Link            Reason = "symbolic link"
	Special         Reason = "not a regular file"
	TooLarge        Reason = "over 32 MiB"
	BadName         Reason = "name not allowed"
	Temporary       Reason = "temporary file of an editor"
	Unreadable      Reason = "unreadable"
	QuireOwn        Reason = "Quire's own folder"
	SharedAlone     Reason = "shared under its own link"
	BeingWritten    Reason = "still being written"
	ViewOnly        Reason = "new, and the link is view-only"
	HeldBack        Reason = "held back when you joined; quire share on the folder would send it"
	PeerLetIn       Reason = "held back, since a peer changed the ignore rules; quire share on the folder would send it"
	PeerLetSecretIn Reason = "likely secret, held back though a peer changed the ignore rules to let it in"
)

// Routine reports whether a reason is the user's own rule, or obvious, so that it need be given only when asked.
func (r Reason) Routine() bool {
	return slices.Contains([]Reason{IgnoredByGit, IgnoredByQuire, VersionControl, Temporary, SharedAlone, QuireOwn}, r)
}

// Rules decide which paths below a folder are left out. They read each ignore file
// once, when a path below it is first asked about. Paths are relative, with slashes.
type Rules struct {
	git    Git
	read   func(name string) []byte
	outer  []RuleFile
	prefix string // from the top of the repository to the folder
	loaded map[string]bool

	ignoresCase bool // git's rules do

	byGit, byQuire gitignore.Matcher
}

// NewRules returns the rules of a folder. Read returns the text of an ignore file in it, or nothing.
func NewRules(git Git, read func(name string) []byte) *Rules {
	r := &Rules{git: git}
	r.outer, r.prefix = git.Excludes()
	if repository, isReal := git.(*Repository); isReal {
		r.ignoresCase = repository.IgnoresCase()
	}
	if r.prefix != "" && r.With(read).byGit.MatchPath(r.fold(r.prefix), true) { // such as a home folder's repository that ignores everything
		r.outer, r.prefix = nil, ""
	}
	return r.With(read)
}

// With returns the rules that the same folder would have with other ignore files in it.
func (r *Rules) With(read func(name string) []byte) *Rules {
	other := &Rules{git: r.git, read: read, outer: r.outer, prefix: r.prefix, loaded: map[string]bool{}, ignoresCase: r.ignoresCase}
	for _, file := range r.outer {
		other.addGitRules(file)
	}
	return other
}

func (r *Rules) addGitRules(file RuleFile) {
	if r.ignoresCase { // the names that they meet are then in lower case
		file.Text = []byte(strings.ReplaceAll(r.fold(string(file.Text)), "[:upper:]", "[:lower:]"))
	}
	r.byGit.AddPatterns(file.Text, r.fold(file.Dir))
}

// fold returns a text in lower case if git ignores case. As in git, only ASCII has case.
func (r *Rules) fold(text string) string {
	if !r.ignoresCase {
		return text
	}
	lower := []byte(text)
	for i, c := range lower {
		if 'A' <= c && c <= 'Z' {
			lower[i] += 'a' - 'A'
		}
	}
	return string(lower)
}

func (r *Rules) load(dir string) {
	if r.loaded[dir] {
		return
	}
	r.loaded[dir] = true
	if dir != "" {
		r.load(tree.Parent(dir))
	}
	r.addGitRules(RuleFile{path.Join(r.prefix, dir), r.read(path.Join(dir, gitignoreName))})
	r.byQuire.AddPatterns(r.read(path.Join(dir, quireignoreName)), dir)
}

// GitIgnores reports whether git ls-files -co --exclude-standard leaves a path out.
func (r *Rules) GitIgnores(name string, isDir bool) bool {
	r.load(tree.Parent(name))
	return r.byGit.MatchPath(r.fold(path.Join(r.prefix, name)), isDir) && !r.git.Tracks(name)
}

// LetsIn reports whether a .quireignore names a path after an exclamation mark.
func (r *Rules) LetsIn(name string, isDir bool) bool {
	r.load(tree.Parent(name))
	if isDir {
		name += "/"
	}
	match := r.byQuire.MatchDetail(name)
	return match.Matched && !match.Ignored
}

// Excludes returns why a path is not shared, going by its name alone.
func (r *Rules) Excludes(name string, isDir bool) Reason {
	switch base := path.Base(name); {
	case tree.IsVersionControl(base):
		return VersionControl
	case tree.CheckPath(name) != nil:
		return BadName
	case isTemporary(base):
		return Temporary
	case r.LetsIn(name, isDir):
		return ""
	case r.byQuire.MatchPath(name, isDir):
		return IgnoredByQuire
	case r.GitIgnores(name, isDir):
		return IgnoredByGit
	case !isDir && HasSecretName(name):
		return Secret
	}
	return ""
}

// isTemporary reports whether a name is that of a draft of Quire's, or a swap file of Vim's or nano's.
func isTemporary(base string) bool {
	ending := path.Ext(base)
	swap := len(ending) == 4 && ending[:3] == ".sw" && 'a' <= ending[3] && ending[3] <= 'p'
	return base[0] == '.' && (swap || textfile.IsDraft(base))
}
