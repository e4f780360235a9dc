// Bench measures Quire at the same work as the scripts that measure its peers,
// and prints the same JSON. See docs/performance.md.
package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"runtime"
	"runtime/pprof"
	"time"

	"github.com/spf13/cobra"
)

func main() {
	var profile string
	root := &cobra.Command{Use: "bench", SilenceUsage: true, PersistentPreRunE: func(*cobra.Command, []string) error {
		if profile == "" {
			return nil
		}
		file, err := os.Create(profile)
		if err != nil {
			return err
		}
		return pprof.StartCPUProfile(file)
	}}
	root.PersistentFlags().StringVar(&profile, "profile", "", "write a CPU profile to `FILE`")
	root.AddCommand(mergeCommand(), branchesCommand(), crowdCommand(), growthCommand(), relayCommand(), echoCommand(), idleCommand(), killsCommand(), lossCommand(), syncCommand(), folderCommand(), serversCommand(), convertCommand())
	err := root.Execute()
	pprof.StopCPUProfile()
	if err != nil {
		os.Exit(1)
	}
}

// A result is what a command prints.
type result interface {
	mergeResult | branchesResult | crowdResult | growthResult | relayResult | echoResult | idleResult | killsResult | lossResult | syncResult | folderResult | serversResult | convertResult
}

func printJSON[T result](value T) error {
	line, err := json.Marshal(value)
	if err == nil {
		_, err = fmt.Println(string(line))
	}
	return err
}

func round(x float64) float64 { return math.Round(x*100) / 100 }

func milliseconds(d time.Duration) float64 { return round(d.Seconds() * 1000) }

// best returns the least time of three runs, or of one that took over 3 s.
func best(run func() error) (float64, error) {
	least := time.Duration(math.MaxInt64)
	for i := 0; i < 3 && (i == 0 || least < 3*time.Second); i++ {
		runtime.GC() // so that no run pays for the garbage of what came before
		start := time.Now()
		if err := run(); err != nil {
			return 0, err
		}
		least = min(least, time.Since(start))
	}
	return milliseconds(least), nil
}
