package folder

import (
	"bytes"
	"cmp"
	"context"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"quire/internal/app/bounded"
)

// Git is what Quire asks of the repository that a folder is in. A folder that is in
// none gets only the user's own excludes.
type Git interface {
	// Head names the branch, or the commit if there is no branch. It is "" outside a
	// repository. Busy says that git may be changing the files at this moment.
	Head() (name string, busy bool)
	// Rebasing reports whether a rebase has begun and is not finished.
	Rebasing() bool
	// Stashes counts the entries of git stash.
	Stashes() int
	// Excludes returns the rules from outside the folder, the weakest first, and the
	// folder's path from the top of the repository.
	Excludes() (rules []RuleFile, prefix string)
	// Tracks reports whether git tracks a path, or for a folder, any path below it.
	Tracks(name string) bool
}

// A RuleFile is the text of an ignore file, and the folder that it binds.
type RuleFile struct {
	Dir  string
	Text []byte
}

const (
	largestIgnoreFile = 1 << 20
	gitTimeout        = 10 * time.Second

	staleLock    = 5 * time.Second       // an older index.lock belongs to a git that is waiting, or has died
	headFollowIn = 50 * time.Millisecond // a checkout writes the index, and then HEAD
)

// A Repository is Git on the real machine. One goroutine may use it.
type Repository struct {
	root, top, dir string // the last two are "" outside a repository
	index          fs.FileInfo
	tracked        map[string]bool
}

// FindRepository returns the repository around a folder, given by its absolute path.
func FindRepository(root string) *Repository {
	r := &Repository{root: root}
	r.find()
	return r
}

func (r *Repository) find() {
	for top, last := r.root, ""; top != last && r.dir == ""; top, last = filepath.Dir(top), top {
		dir := filepath.Join(top, ".git")
		if link, _ := bounded.ReadFile(dir, 4096); bytes.HasPrefix(link, []byte("gitdir:")) { // a worktree, or a submodule
			dir = joinUnlessAbsolute(top, string(link[len("gitdir:"):]))
		}
		if _, err := os.Stat(filepath.Join(dir, "HEAD")); err == nil {
			r.top, r.dir = top, dir
		}
	}
}

func joinUnlessAbsolute(dir, name string) string {
	name = strings.TrimSpace(name)
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(dir, name)
}

// Dir returns the folder that holds HEAD, or "".
func (r *Repository) Dir() string { return r.dir }

// Head implements Git.
func (r *Repository) Head() (name string, busy bool) {
	r.find()
	if r.dir == "" {
		return "", false
	}
	young := func(file string, age time.Duration) bool {
		info, err := os.Stat(filepath.Join(r.dir, file))
		return err == nil && time.Since(info.ModTime()).Abs() < age
	}
	busy = young("index.lock", staleLock) || young("index", headFollowIn)
	head, _ := bounded.ReadFile(filepath.Join(r.dir, "HEAD"), 4096) // with none, the repository has gone
	name = strings.TrimSpace(string(head))
	if name == "ref: refs/heads/.invalid" { // the reftable format keeps it elsewhere
		name = strings.TrimSpace(string(r.run("symbolic-ref", "HEAD")))
	}
	return strings.TrimPrefix(strings.TrimPrefix(name, "ref: "), "refs/heads/"), busy
}

// Rebasing implements Git.
func (r *Repository) Rebasing() bool {
	has := func(name string) bool {
		_, err := os.Stat(filepath.Join(r.dir, name))
		return err == nil
	}
	return r.dir != "" && (has("rebase-merge") || has("rebase-apply/rebasing")) // git am uses the second folder too
}

// commonDir returns the folder of what all the repository's worktrees share.
func (r *Repository) commonDir() string {
	common, _ := bounded.ReadFile(filepath.Join(r.dir, "commondir"), 4096) // only a worktree has one
	return joinUnlessAbsolute(r.dir, string(common))
}

// Stashes implements Git. It finds none in the reftable format.
func (r *Repository) Stashes() int {
	if r.dir == "" {
		return 0
	}
	log, _ := bounded.ReadFile(filepath.Join(r.commonDir(), "logs", "refs", "stash"), largestIgnoreFile) // with none, there is no stash
	return bytes.Count(log, []byte{'\n'})
}

// run returns what git prints, or nothing. Git is told where the repository is, and
// looks for none itself: a peer could send files that pass for one, settings and all.
func (r *Repository) run(args ...string) []byte {
	ctx, cancel := context.WithTimeout(context.Background(), gitTimeout)
	defer cancel()
	options := []string{"-c", "core.fsmonitor=false", "--git-dir=" + cmp.Or(r.dir, os.DevNull)}
	if r.dir != "" {
		options = append(options, "--work-tree="+r.top)
	}
	cmd := exec.CommandContext(ctx, "git", append(options, args...)...)
	cmd.Dir = r.root
	// A hook passes on variables that describe its own repository.
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool {
		return strings.HasPrefix(v, "GIT_") && !strings.HasPrefix(v, "GIT_CONFIG")
	})
	// A partial clone would fetch what it lacks, by a program that its settings name. No protocol is allowed.
	cmd.Env = append(cmd.Env, "GIT_NO_LAZY_FETCH=1", "GIT_ALLOW_PROTOCOL=none")
	out, _ := cmd.Output() // without git there are no settings, and nothing is tracked
	return out
}

// Excludes implements Git.
func (r *Repository) Excludes() (rules []RuleFile, prefix string) {
	add := func(dir, file string) {
		if text, err := bounded.ReadFile(file, largestIgnoreFile); err == nil {
			rules = append(rules, RuleFile{dir, text})
		}
	}
	if file := string(r.run("config", "--path", "--get", "core.excludesFile")); file != "" {
		add("", joinUnlessAbsolute(cmp.Or(r.top, r.root), file))
	} else if home, _ := os.UserHomeDir(); home != "" || os.Getenv("XDG_CONFIG_HOME") != "" {
		add("", filepath.Join(cmp.Or(os.Getenv("XDG_CONFIG_HOME"), filepath.Join(home, ".config")), "git", "ignore"))
	}
	if r.dir == "" {
		return rules, ""
	}
	add("", filepath.Join(r.commonDir(), "info", "exclude"))
	below, _ := filepath.Rel(r.top, r.root) // both are absolute
	if below == "." {
		return rules, ""
	}
	for part := range strings.SplitSeq(filepath.ToSlash(below), "/") {
		add(prefix, filepath.Join(r.top, prefix, gitignoreName))
		prefix = path.Join(prefix, part)
	}
	return rules, prefix
}

// IgnoresCase reports whether ignore rules match in either case, as they usually do on macOS and Windows.
func (r *Repository) IgnoresCase() bool {
	return r.dir != "" && string(r.run("config", "--bool", "--get", "core.ignoreCase")) == "true\n"
}

// Tracks implements Git.
func (r *Repository) Tracks(name string) bool {
	index, err := os.Stat(filepath.Join(r.dir, "index"))
	if r.dir == "" || err != nil {
		return false
	}
	if r.index == nil || !os.SameFile(r.index, index) || !r.index.ModTime().Equal(index.ModTime()) {
		r.index, r.tracked = index, map[string]bool{}
		for file := range strings.SplitSeq(string(r.run("ls-files", "-z")), "\x00") {
			for ; file != "" && file != "." && !r.tracked[file]; file = path.Dir(file) {
				r.tracked[file] = true
			}
		}
	}
	return r.tracked[name]
}

// Committed returns a file as it is in the last commit, or nothing. It runs none of the repository's filters.
func (r *Repository) Committed(path string, most int) []byte {
	name, err := filepath.Rel(r.top, path)
	if r.dir == "" || err != nil {
		return nil
	}
	object := "HEAD:" + filepath.ToSlash(name)
	if size, err := strconv.Atoi(string(bytes.TrimSpace(r.run("cat-file", "-s", object)))); err != nil || size > most {
		return nil
	}
	return r.run("cat-file", "blob", object)
}
