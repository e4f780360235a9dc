package sim

import (
	"fmt"
	"io"
	"runtime"
	"runtime/debug"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"quire/ui/internal/testing/seeds"
)

const (
	usualSeeds = 400
	maxReports = 10
)

type runner func(seed uint64, log io.Writer) (Result, error)

// try runs a seed, and now and then runs it again to see the same.
func try(run runner, seed uint64, log io.Writer) (Result, error) {
	result, err := run(seed, log)
	if err == nil && seed%32 == 0 {
		if again, _ := run(seed, nil); again.Digest != result.Digest {
			err = fmt.Errorf("two runs differ: %x and %x", result.Digest, again.Digest)
		}
	}
	return result, err
}

func TestSeeds(t *testing.T) {
	trySeeds(t, Run, slices.Concat(actions(), faults(), []move{{name: repaired}, {name: compacted}, {name: returnedToSnapshot}}))
}

func TestIntent(t *testing.T) {
	trySeeds(t, RunWithTokens, slices.Concat(tokenActions(), tokenFaults(), []move{{name: checkpointed}}))
}

func TestReview(t *testing.T) {
	trySeeds(t, RunReview, slices.Concat(reviewActions(), faults(), []move{{name: reviewSnapshot}}))
}

func TestCollisions(t *testing.T) {
	moves := []move{{name: demanded}, {name: revived}, {name: settled}, {name: settledTwice}, {name: unsettled}, {name: acceptedTwice}}
	for _, v := range verbs() {
		moves = append(moves, move{name: string(v)})
	}
	trySeeds(t, RunWords, moves)
}

func TestTables(t *testing.T) { trySeeds(t, RunTables, new(tableWorld).actions()) }

func TestFolders(t *testing.T) {
	trySeeds(t, RunFolder, slices.Concat(folderActions(), folderFaults(), []move{{name: "snapshot"}}))
}

// trySeeds runs a range of seeds, of which some must make each of the moves.
func trySeeds(t *testing.T, run runner, moves []move) {
	first, last := seeds.Range(t, "QUIRE_SEEDS", usualSeeds)
	defer debug.SetGCPercent(debug.SetGCPercent(800)) // the heap is small, and a save makes much garbage
	var log io.Writer
	if first == last {
		log = t.Output()
	}
	var (
		taken    atomic.Uint64
		workers  sync.WaitGroup
		mu       sync.Mutex
		failures int
		counts   = map[string]int{}
	)
	for range runtime.GOMAXPROCS(0) {
		workers.Go(func() {
			for seed, more := first+taken.Add(1)-1, true; seed <= last && more; seed = first + taken.Add(1) - 1 {
				result, err := try(run, seed, log)
				mu.Lock()
				for name, n := range result.Counts {
					counts[name] += n
				}
				if err != nil {
					failures++
					t.Errorf("seed %d: %v\nrepeat it: QUIRE_SEEDS=%[1]d-%[1]d go test ./ui/internal/testing/sim -v -run %[3]s", seed, err, t.Name())
				}
				more = failures < maxReports
				mu.Unlock()
			}
		})
	}
	workers.Wait()
	t.Logf("seeds %d to %d: %v", first, last, counts)
	for _, m := range moves {
		if last-first >= 300 && !t.Failed() && counts[m.name] == 0 {
			t.Errorf("no seed tried %q", m.name)
		}
	}
}
