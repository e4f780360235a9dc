package main

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
)

type syncResult struct {
	Program string `json:"program"`
	Bytes   int    `json:"bytes"`
	Rounds  int    `json:"rounds"`
	Send    cost   `json:"send"`
	Receive cost   `json:"receive"`
	Idle    cost   `json:"idle"`
}

// cost is what one run of a command took, or the medians of several.
type cost struct {
	Ms     float64 `json:"ms"`
	CPUMs  float64 `json:"cpuMs"`
	PeakMB float64 `json:"peakMB"`
}

func syncCommand() *cobra.Command {
	var size, rounds int
	cmd := &cobra.Command{Use: "sync", Short: "Measure quire sync as it sends a changed line, receives it, and has nothing to do"}
	cmd.Flags().IntVar(&size, "bytes", 30_000_000, "the size of the file")
	cmd.Flags().IntVar(&rounds, "rounds", 7, "changes")
	return withSites(cmd, func(sites []site) error {
		if size < 1000 || rounds < 1 {
			return errors.New("--bytes must be at least 1000, and --rounds at least 1")
		}
		return measureSync(sites, size, rounds)
	})
}

// A syncTrial is two users of one program, and what their syncs have cost.
type syncTrial struct {
	writer, reader      user
	send, receive, idle []cost
}

func measureSync(sites []site, size, rounds int) error {
	trials := make([]syncTrial, len(sites))
	for i, s := range sites {
		s.log = nil
		relay, err := s.serve("")
		if err != nil {
			return err
		}
		defer relay.kill()
		trials[i].writer, trials[i].reader, err = s.sharers(relay, size)
		if err != nil {
			return err
		}
	}
	for round := range rounds {
		for i := range trials {
			if err := trials[i].change(size, fmt.Sprintln("the line of round", round)); err != nil {
				return err
			}
		}
	}
	for i, t := range trials {
		r := syncResult{sites[i].version(), size, rounds, medianCost(t.send), medianCost(t.receive), medianCost(t.idle)}
		if err := printJSON(r); err != nil {
			return err
		}
	}
	return nil
}

// change puts a line in the middle of the writer's file, and takes it to the reader's.
func (t *syncTrial) change(size int, line string) error {
	if err := t.writer.writeProse(size, line); err != nil {
		return err
	}
	want := t.writer.fileHash()
	for _, step := range []struct {
		user
		costs *[]cost
	}{{t.writer, &t.send}, {t.reader, &t.receive}, {t.reader, &t.idle}} {
		c, err := step.timeRun("sync", fileName)
		if err != nil {
			return err
		}
		if want == nil || !bytes.Equal(step.fileHash(), want) {
			return errors.New("after a sync the file is not what was written")
		}
		*step.costs = append(*step.costs, c)
	}
	return nil
}

// sharers returns two users who have one file under one link.
func (s site) sharers(relay *child, size int) (first, second user, err error) {
	first, err = s.newUser(size)
	if err != nil {
		return first, second, err
	}
	second, err = s.newUser(0)
	if err != nil {
		return first, second, err
	}
	var link strings.Builder
	_, err = first.run(&link, "share", fileName, "--detach", "--relay", "http://"+relay.address)
	if err == nil {
		_, err = second.run(nil, "join", strings.TrimSpace(link.String()), fileName, "--detach")
	}
	return first, second, err
}

func costSince(start time.Time, ended *os.ProcessState) cost {
	return cost{milliseconds(time.Since(start)), milliseconds(ended.UserTime() + ended.SystemTime()), peakMB(ended)}
}

// fileHash returns nil if the file cannot be read.
func (u user) fileHash() []byte {
	file, err := os.Open(filepath.Join(u.home, fileName))
	if err != nil {
		return nil
	}
	defer func() { _ = file.Close() }()
	hash := sha256.New()
	if _, err := io.Copy(hash, file); err != nil {
		return nil
	}
	return hash.Sum(nil)
}

func medianCost(costs []cost) cost {
	var ms, cpu, peak []float64
	for _, c := range costs {
		ms, cpu, peak = append(ms, c.Ms), append(cpu, c.CPUMs), append(peak, c.PeakMB)
	}
	return cost{median(ms), median(cpu), median(peak)}
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }
