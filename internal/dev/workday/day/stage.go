//go:build unix

package day

import (
	"context"
	"fmt"
	"iter"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"quire/internal/dev/intent"
	"quire/internal/dev/ptytest"
)

// A stage is what all actors share.
type stage struct {
	t      testing.TB
	plan   Plan
	ctx    context.Context
	rand   *rand.Rand
	ledger *intent.Ledger
	keys   int
	log    []string
}

func newStage(ctx context.Context, t testing.TB, plan Plan) *stage {
	return &stage{t: t, plan: plan, ctx: ctx, rand: rand.New(rand.NewPCG(plan.Seed, 0)), ledger: intent.NewLedger()}
}

func (s *stage) oneIn(n int) bool { return s.rand.IntN(n) == 0 }

func pick[T any](s *stage, from []T) T { return from[s.rand.IntN(len(from))] }

// fail ends the day, with what was done to the first tokens that the fault names.
func (s *stage) fail(format string, args ...any) {
	fault := fmt.Sprintf(format, args...)
	named := s.ledger.Find(fault)
	named = named[:min(len(named), 6)]
	var story strings.Builder
	for _, line := range s.log {
		if slices.ContainsFunc(named, func(t intent.Token) bool { return strings.Contains(line, string(t)) }) {
			story.WriteString(line)
		}
	}
	notes := ptytest.NewUser(s.t, "notes")
	notes.WriteFile("log", strings.Join(s.log, ""))
	s.t.Fatalf("after %d keys: %.6000s\n\n%sThe whole log is %s", s.keys, fault, &story, notes.Path("log"))
}

// A wait is what an actor needs before its next turn.
type wait struct {
	what  func() string
	ready func() bool
}

// An actor is a person or a program.
type actor struct {
	*stage
	name  string
	yield func(wait) bool
}

func (a *actor) note(format string, args ...any) {
	a.log = append(a.log, fmt.Sprintf("key %d: %s %s\n", a.keys, a.name, fmt.Sprintf(format, args...)))
}

// await lets the others act until ready is true.
func (a *actor) await(what string, ready func() bool) {
	a.yield(wait{func() string { return a.name + " waits for " + what }, ready})
}

// pass lets the others have a turn.
func (a *actor) pass() { a.yield(wait{}) }

// A role is what an actor does in one round.
type role struct {
	*actor
	play func()
}

// perform gives the roles turns at random, until all have ended.
func (s *stage) perform(roles ...role) {
	type turn struct {
		next func() (wait, bool)
		wait
	}
	var turns []*turn
	for _, r := range roles {
		// The coroutine is never stopped: it runs to its end, or the day fails.
		next, _ := iter.Pull(func(yield func(wait) bool) {
			r.yield = yield
			r.play()
		})
		turns = append(turns, &turn{next: next})
	}
	for len(turns) > 0 {
		chosen := -1
		if !ptytest.Poll(func() bool {
			s.rand.Shuffle(len(turns), func(i, j int) { turns[i], turns[j] = turns[j], turns[i] })
			chosen = slices.IndexFunc(turns, func(t *turn) bool { return t.ready == nil || t.ready() })
			return chosen >= 0 || s.ctx.Err() != nil
		}) || s.ctx.Err() != nil {
			var waits []string
			for _, t := range turns {
				if t.what != nil {
					waits = append(waits, t.what())
				}
			}
			s.fail("the day has stopped:\n%s", strings.Join(waits, "\n"))
		}
		var more bool
		turns[chosen].wait, more = turns[chosen].next()
		if !more {
			turns = slices.Delete(turns, chosen, chosen+1)
		}
	}
}
