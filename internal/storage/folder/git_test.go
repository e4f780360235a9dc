//go:build unix

package folder

import (
	"cmp"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"quire/internal/storage/textfile"
)

// A repo is a real repository, of a user who has no settings.
type repo struct {
	t         *testing.T
	top, home string
}

func newRepo(t *testing.T) repo {
	if _, err := exec.LookPath("git"); err != nil {
		t.Skip("git is not installed")
	}
	r := repo{t, t.TempDir(), t.TempDir()}
	for _, variable := range os.Environ() {
		if name, _, _ := strings.Cut(variable, "="); strings.HasPrefix(name, "GIT_") { // in a hook, they name another repository
			t.Setenv(name, "")
			must(t, os.Unsetenv(name))
		}
	}
	t.Setenv("HOME", r.home)
	t.Setenv("XDG_CONFIG_HOME", "")
	t.Setenv("GIT_CONFIG_NOSYSTEM", "1")
	r.git("", "init", "-q")
	return r
}

func (r repo) git(dir string, args ...string) string {
	r.t.Helper()
	var stderr strings.Builder
	cmd := exec.Command("git", append([]string{"--literal-pathspecs"}, args...)...)
	cmd.Dir, cmd.Stderr = filepath.Join(r.top, dir), &stderr
	out, err := cmd.Output()
	if err != nil {
		r.t.Fatalf("git %q: %v: %s", args, err, &stderr)
	}
	return string(out)
}

// write takes a path from the top of the repository, or an absolute one.
func (r repo) write(name, text string) {
	if !filepath.IsAbs(name) {
		name = filepath.Join(r.top, name)
	}
	must(r.t, os.MkdirAll(filepath.Dir(name), 0o700))
	must(r.t, os.WriteFile(name, []byte(text), 0o600))
}

// shared returns the files that a share of a folder would have.
func (r repo) shared(dir string) (names []string) {
	root := filepath.Join(r.top, dir)
	rules := NewRules(FindRepository(root), (&Dir{FS: textfile.Confined{Root: root}, Root: root}).ReadRules)
	must(r.t, fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		switch leftOut := name != "." && rules.Excludes(name, entry.IsDir()) != ""; {
		case leftOut && entry.IsDir():
			return fs.SkipDir
		case !leftOut && !entry.IsDir():
			names = append(names, name)
		}
		return err
	}))
	return names
}

// agree compares a share of a folder with git's list, and returns how long that is.
func (r repo) agree(dir string) int {
	r.t.Helper()
	listed := r.git(dir, "ls-files", "-z", "--cached", "--others", "--exclude-standard")
	votes := map[string]int{}
	for name := range strings.FieldsFuncSeq(listed, func(c rune) bool { return c == 0 }) {
		votes[name]--
	}
	for _, name := range r.shared(dir) {
		votes[name]++
	}
	for name, vote := range votes {
		if vote == 0 {
			continue
		}
		rules := ""
		for above := path.Dir(path.Join(dir, name)); above != "."; above = path.Dir(above) {
			text, _ := os.ReadFile(filepath.Join(r.top, above, gitignoreName))
			rules += fmt.Sprintf("\n%s: %q", above, text)
		}
		r.t.Errorf("%q in %q is shared: %v, and git says otherwise%s", name, dir, vote > 0, rules)
	}
	return strings.Count(listed, "\x00")
}

func pick(rng *rand.Rand, choices ...string) string { return choices[rng.IntN(len(choices))] }

// No two differ only in case or normal form, so that any disk can hold them.
func randomName(rng *rand.Rand) string {
	return pick(rng, "a", "a", "b", "b", "ab", "a.o", "b.o", "C.O", "Doc", ".h", "a b", "a ", "#a", "!a", "[a]", "*", "世", "-", "1")
}

// Three oddities are not drawn, which the matcher reads otherwise than git: a slash after a
// backslash, a slash in brackets, and /a**, whose stars git lets cross a slash.
func randomRules(rng *rand.Rand) string {
	text := pick(rng, "", "", "", "\ufeff")
	for range 1 + rng.IntN(5) {
		var parts []string
		for range 1 + rng.IntN(3)*rng.IntN(2) {
			parts = append(parts, pick(rng, randomName(rng), pick(rng, "*", "**", "**", "?", "*.o", "a*", "*b", "doc", "*.O"), pick(rng,
				"???", "?.?", "**b", "***", "[ab]", "[!a]", "[^a]*", "[a-c].o", "[A-C]*", "[]a]", "[a-]", "[[:alpha:]]", "[[:upper:]]*", "[[:digit:]]",
				`\#a`, `\!a`, `a\ `, `\[a]`, `\*`, `\a`, "a?b", ".*", "")))
		}
		text += pick(rng, "", "", "!") + pick(rng, "", "", "/") + strings.Join(parts, "/") + pick(rng, "", "", "", "/", " ") + pick(rng, "\n", "\n", "\r\n")
	}
	return text
}

// plant fills a folder at random, and returns the files.
func (r repo) plant(rng *rand.Rand, dir string, depth int) (files []string) {
	if depth == 0 || rng.IntN(3) == 0 {
		r.write(path.Join(dir, gitignoreName), randomRules(rng))
	}
	taken := map[string]bool{}
	for range 5 - depth {
		switch name := path.Join(dir, randomName(rng)); {
		case taken[name]:
		case depth < 3 && rng.IntN(2) == 0:
			taken[name], files = true, append(files, r.plant(rng, name, depth+1)...)
		default:
			taken[name], files = true, append(files, name)
			r.write(name, "")
		}
	}
	return files
}

// Each seed has a folder in one repository, so that git runs only a few times.
func TestWhatIsLeftOutAgreesWithGit(t *testing.T) {
	seeds, err := strconv.ParseUint(cmp.Or(os.Getenv("QUIRE_SEEDS"), "80"), 10, 64)
	must(t, err)
	r, add, planted := newRepo(t), []string{"add", "--force", "--"}, 0
	for seed := range seeds {
		rng := rand.New(rand.NewPCG(seed, 0))
		files := r.plant(rng, fmt.Sprint("seed", seed), 0)
		if planted += len(files); seed%3 == 0 {
			add = append(add, pick(rng, files...)) // what git tracks is shared, whatever the rules say
		}
	}
	r.git("", add...)
	for _, ignoreCase := range []string{"false", "true"} {
		r.git("", "config", "core.ignoreCase", ignoreCase)
		if kept := r.agree(""); t.Failed() {
			t.Fatal("with core.ignoreCase", ignoreCase)
		} else if kept < planted/4 {
			t.Errorf("git keeps only %d of %d files, so little was compared", kept, planted)
		}
	}
}

func TestRulesFromOutsideTheFolderCount(t *testing.T) {
	r := newRepo(t)
	for _, dir := range []string{"", "sub/", "sub/deep/"} {
		for _, name := range strings.Fields("user chosen info info-wins top top-wins anchored sub-wins tracked plain") {
			r.write(dir+name, "")
		}
	}
	r.write(filepath.Join(r.home, ".config/git/ignore"), "user\ninfo-wins\n")
	r.write(filepath.Join(r.home, "excludes"), "chosen\n")
	r.write(".git/info/exclude", "info\n!info-wins\ntop-wins\n")
	r.write(".gitignore", "top\n!top-wins\n/sub/deep/anchored\nsub-wins\ntracked\n")
	r.write("sub/.gitignore", "!sub-wins\n/anchored\n")
	r.git("", "add", "--force", "sub/deep/tracked")
	for _, dir := range []string{"", "sub", "sub/deep"} {
		r.agree(dir)
	}
	r.git("", "config", "--global", "core.excludesFile", "~/excludes")
	r.agree("sub")

	r.git("", "-c", "user.name=ann", "-c", "user.email=ann@example.org", "commit", "-qm", "First")
	linked := repo{t, filepath.Join(t.TempDir(), "linked"), r.home}
	r.git("", "worktree", "add", "-qb", "side", linked.top)
	linked.write("info", "")
	linked.write("plain", "")
	linked.agree("")
	if head, _ := FindRepository(linked.top).Head(); head != "side" {
		t.Errorf("the worktree is on %q", head)
	}
}

func TestALinkToRulesIsNotFollowed(t *testing.T) {
	r := newRepo(t)
	r.write("rules", "a\n")
	r.write("a", "")
	must(t, os.Symlink("rules", filepath.Join(r.top, gitignoreName)))
	if got := r.shared(""); !slices.Contains(got, "a") {
		t.Errorf("only %q are shared", got)
	}
}

func TestAFolderThatItsRepositoryIgnoresCanBeShared(t *testing.T) {
	r := newRepo(t)
	for name, text := range map[string]string{".gitignore": "*\n", "notes/.gitignore": "b\n", "notes/a": "", "notes/b": ""} {
		r.write(name, text)
	}
	if got := r.shared("notes"); !slices.Equal(got, []string{".gitignore", "a"}) {
		t.Errorf("%q are shared", got)
	}
}

// A peer can send every file of a bare repository, since none is called .git.
func TestAPeersFilesAreNoRepository(t *testing.T) {
	r := newRepo(t)
	must(t, os.RemoveAll(filepath.Join(r.top, ".git")))
	for name, text := range map[string]string{
		"HEAD": "ref: refs/heads/main\n", "objects/a": "", "refs/a": "", "config": "[core]\nexcludesFile = rules\n", "rules": "a\n", "a": "",
	} {
		r.write(name, text)
	}
	if got := r.shared(""); !slices.Contains(got, "a") {
		t.Errorf("git obeyed a shared file of settings: only %q are shared", got)
	}
}

// To fetch what a partial clone lacks, git would use the network, or run a program that the repository names.
func TestReadingACommitFetchesNothing(t *testing.T) {
	r := newRepo(t)
	r.write("a.txt", "text\n")
	r.git("", "add", "a.txt")
	r.git("", "-c", "user.name=ann", "-c", "user.email=ann@example.org", "commit", "-qm", "first")
	blob, fetched := strings.TrimSpace(r.git("", "rev-parse", "HEAD:a.txt")), filepath.Join(r.home, "fetched")
	must(t, os.Remove(filepath.Join(r.top, ".git", "objects", blob[:2], blob[2:])))
	for key, value := range map[string]string{
		"core.repositoryformatversion": "1", "extensions.partialClone": "origin", "protocol.file.allow": "always",
		"remote.origin.url": r.home, "remote.origin.uploadpack": "touch '" + fetched + "'; false",
	} {
		r.git("", "config", key, value)
	}
	FindRepository(r.top).Committed(filepath.Join(r.top, "a.txt"), 100)
	if textfile.Exists(fetched) {
		t.Error("git ran the repository's program")
	}
}
