package main

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"
)

const (
	folderName   = "work"
	meanFileSize = 10_000
	quickRounds  = 21 // of what takes milliseconds
)

type folderResult struct {
	Program string `json:"program"`
	Files   int    `json:"files"`
	Rounds  int    `json:"rounds"`

	Share     cost `json:"share"`
	Join      cost `json:"join"`
	GitCommit cost `json:"gitAddAndCommit"`
	GitClone  cost `json:"gitClone"`
	Sync      cost `json:"sync"`
	GitStatus cost `json:"gitStatus"`

	PaintMs     float64    `json:"firstPaintMs"`
	LonePaintMs float64    `json:"loneFirstPaintMs"`
	Key         keyCost    `json:"key"`
	Idle        idleWindow `json:"idle"`

	ShareAndJoinOverGit float64 `json:"shareAndJoinOverGit"`
	SyncOverGit         float64 `json:"syncOverGit"`
	PaintOverLone       float64 `json:"firstPaintOverLone"`
	ShareOverTenth      float64 `json:"shareOverTenth,omitempty"`
	KeyOverTenth        float64 `json:"keyOverTenth,omitempty"`
}

func folderCommand() *cobra.Command {
	var files, rounds int
	var idle time.Duration
	cmd := &cobra.Command{Use: "folder", Short: "Measure a shared folder beside git, and beside one with a tenth of its files"}
	cmd.Flags().IntVar(&files, "files", 5000, "files, of 10 KB on average")
	cmd.Flags().IntVar(&rounds, "rounds", 5, "times to share and join")
	cmd.Flags().DurationVar(&idle, "idle", 10*time.Second, "how long an idle window is watched")
	return withSites(cmd, func(sites []site) error {
		if files < 10 || rounds < 1 || idle <= 0 || idle > time.Minute {
			return errors.New("--files must be at least 10, --rounds at least 1, and --idle above 0 and at most a minute")
		}
		return measureFolders(sites, files, rounds, idle)
	})
}

// A folderTrial is one program's work on a folder of one size, and what that has cost.
type folderTrial struct {
	site
	relay *child
	files int
	owner user // of the last round

	share, join, commit, clone, sync, status []cost
	paints, lonePaints                       []float64
	keys                                     []keyCost
}

func measureFolders(sites []site, files, rounds int, idle time.Duration) error {
	var trials []*folderTrial
	for _, s := range sites {
		s.log = nil
		relay, err := s.serve("")
		if err != nil {
			return err
		}
		defer relay.kill()
		trials = append(trials, &folderTrial{site: s, relay: relay, files: files / 10}, &folderTrial{site: s, relay: relay, files: files})
	}
	for _, stage := range []struct {
		rounds int
		run    func(*folderTrial) error
	}{{rounds, (*folderTrial).copyFolder}, {quickRounds, (*folderTrial).lookForChanges}, {quickRounds, (*folderTrial).openFiles}, {3, (*folderTrial).typeKeys}} {
		for i := range stage.rounds * len(trials) { // by turns, so that all meet the same load
			if err := stage.run(trials[i%len(trials)]); err != nil {
				return err
			}
		}
	}
	var tenth folderResult
	for _, t := range trials {
		r, err := t.result(idle)
		if t.files < files {
			tenth = r
		} else {
			r.ShareOverTenth, r.KeyOverTenth = round(r.Share.Ms/tenth.Share.Ms), round(r.Key.Ms/tenth.Key.Ms)
		}
		if err == nil {
			err = printJSON(r)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (t *folderTrial) result(idle time.Duration) (r folderResult, err error) {
	r = folderResult{
		Program: t.version(), Files: t.files, Rounds: len(t.share),
		Share: medianCost(t.share), Join: medianCost(t.join), GitCommit: medianCost(t.commit), GitClone: medianCost(t.clone),
		Sync: medianCost(t.sync), GitStatus: medianCost(t.status),
		PaintMs: median(t.paints), LonePaintMs: median(t.lonePaints), Key: medianKey(t.keys),
	}
	r.ShareAndJoinOverGit = round((r.Share.Ms + r.Join.Ms) / (r.GitCommit.Ms + r.GitClone.Ms))
	r.SyncOverGit, r.PaintOverLone = round(r.Sync.Ms/r.GitStatus.Ms), round(r.PaintMs/r.LonePaintMs)
	r.Idle, err = t.owner.watchIdle(filepath.Join(folderName, fileName), idle)
	return r, err
}

// copyFolder takes a new folder to a second user, first with git and then with Quire.
// No round's files are removed, since ext4 is slow to make files where many have just gone.
func (t *folderTrial) copyFolder() (err error) {
	t.owner, err = t.newUser(meanFileSize)
	if err != nil {
		return err
	}
	guest, err := t.newUser(0)
	if err != nil {
		return err
	}
	own := filepath.Join(t.owner.home, folderName)
	if err := writeFolder(own, t.files); err != nil {
		return err
	}
	var link strings.Builder
	share := t.owner.command("share", folderName, "--detach", "--relay", "http://"+t.relay.address)
	share.Stdout = &link
	err = errors.Join(
		t.owner.git("init").Run(),
		timeFlushed(&t.commit, t.owner.git("add", "."), t.owner.git("commit", "-q", "-m", "Add the files")),
		timeFlushed(&t.clone, t.owner.git("clone", "-q", ".", filepath.Join(guest.home, "clone"))),
		timeFlushed(&t.share, share),
		timeFlushed(&t.join, guest.command("join", strings.TrimSpace(link.String()), folderName, "--detach")),
	)
	if err != nil {
		return err
	}
	want, err := folderHash(own)
	got, unreadable := folderHash(filepath.Join(guest.home, folderName))
	if err := cmp.Or(err, unreadable); err != nil || bytes.Equal(got, want) {
		return err
	}
	return errors.New("the joined folder is not the one that was shared")
}

func (t *folderTrial) lookForChanges() error {
	return errors.Join(timeAll(&t.status, t.owner.git("status")), timeAll(&t.sync, t.owner.command("sync", folderName)))
}

func (t *folderTrial) openFiles() error {
	shared, err := t.owner.firstPaint(filepath.Join(folderName, fileName))
	if err != nil {
		return err
	}
	lone, err := t.owner.firstPaint(fileName)
	t.paints, t.lonePaints = append(t.paints, shared), append(t.lonePaints, lone)
	return err
}

func (t *folderTrial) typeKeys() error {
	key, err := t.owner.timeKeys(filepath.Join(folderName, fileName), 'Ā'+rune(len(t.keys)*keysTimed), keyEvery, "")
	t.keys = append(t.keys, key)
	return err
}

// git runs in the user's folder with its default settings, but starts nothing in the background.
func (u user) git(args ...string) *exec.Cmd {
	cmd := exec.Command("git", append([]string{"-c", "user.name=bench", "-c", "user.email=bench@localhost", "-c", "gc.auto=0"}, args...)...)
	cmd.Dir, cmd.Env = filepath.Join(u.home, folderName), []string{"HOME=" + u.home, "PATH=" + os.Getenv("PATH"), "GIT_CONFIG_NOSYSTEM=1"}
	return cmd
}

// timeFlushed is timeAll on a disk with nothing to write, or Quire would wait for what git left unsynced.
func timeFlushed(costs *[]cost, commands ...*exec.Cmd) error {
	if err := exec.Command("sync").Run(); err != nil {
		return fmt.Errorf("sync: %w", err)
	}
	return timeAll(costs, commands...)
}

// timeAll runs commands in order, and adds one cost for them all.
func timeAll(costs *[]cost, commands ...*exec.Cmd) error {
	var total cost
	for _, cmd := range commands {
		var said strings.Builder
		cmd.Stderr = &said
		start := time.Now()
		if err := cmd.Run(); err != nil {
			return fmt.Errorf("%s: %w: %s", cmd, err, &said)
		}
		c := costSince(start, cmd.ProcessState)
		total = cost{round(total.Ms + c.Ms), round(total.CPUMs + c.CPUMs), max(total.PeakMB, c.PeakMB)}
	}
	*costs = append(*costs, total)
	return nil
}

// writeFolder writes ten files to a folder, three folders down. As in source code, most are small
// and a few are large. The first is at the top, and is the same as a user's lone file.
func writeFolder(root string, files int) error {
	random, weights, sum := rand.New(rand.NewPCG(2, 0)), make([]float64, files-1), 0.0
	for i := range weights {
		weights[i] = math.Exp(1.2 * random.NormFloat64())
		sum += weights[i]
	}
	text := newProse()
	write := func(name string, size int) error {
		var content bytes.Buffer
		path := filepath.Join(root, name)
		return errors.Join(text.write(&content, size, ""), os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, content.Bytes(), 0o666))
	}
	err := write(fileName, meanFileSize)
	for i := 0; i < len(weights) && err == nil; i++ {
		name := fmt.Sprintf("part%d/chapter%d/section%d/page%d.txt", i/1000, i/100%10, i/10%10, i%10)
		err = write(name, 1+int(weights[i]/sum*float64(len(weights)*meanFileSize)))
	}
	return err
}

// folderHash sums up the names and contents of all files but git's.
func folderHash(root string) ([]byte, error) {
	hash, disk := sha256.New(), os.DirFS(root)
	err := fs.WalkDir(disk, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case name == ".git":
			return fs.SkipDir
		case err != nil || entry.IsDir():
			return err
		}
		content, err := fs.ReadFile(disk, name)
		_, _ = fmt.Fprintln(hash, name, sha256.Sum256(content)) // a hash cannot fail
		return err
	})
	return hash.Sum(nil), err
}
