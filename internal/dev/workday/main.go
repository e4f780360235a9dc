//go:build unix

// Workday puts the real quire through a day's use, and exits with 1 if text was
// lost, doubled or garbled. See docs/testing.md.
package main

import (
	"context"
	"flag"
	"os"
	"os/signal"
	"syscall"

	"quire/internal/dev/ptytest"
	"quire/internal/dev/workday/day"
)

func main() {
	var plan day.Plan
	flag.IntVar(&plan.Keys, "keys", 30_000, "how many keys edit the text, in each part")
	flag.Uint64Var(&plan.Seed, "seed", 1, "the seed of everyone's choices")
	binary := flag.String("binary", "", "the quire to run, in place of one built from this module")
	part := flag.String("part", "both", "shared, alone or both")
	flag.Func("without", "leave out any of kills, slow, live and append, with commas between", plan.LeaveOut)
	flag.Parse()
	if flag.NArg() > 0 || plan.Keys < 1 || *part != "both" && *part != "shared" && *part != "alone" {
		flag.Usage()
		os.Exit(2)
	}
	// The processes lead sessions of their own, so Ctrl+C does not reach them.
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	p := ptytest.NewProgram("workday", *binary)
	defer p.Close()
	if *part != "alone" {
		day.Shared(ctx, p, plan)
	}
	if *part != "shared" {
		day.Alone(ctx, p, plan)
	}
}
