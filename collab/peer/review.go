package peer

import (
	"context"
	"errors"
	"fmt"

	"quire/internal/document/participant"
	"quire/internal/review/remark"
	"quire/internal/review/threads"
	"quire/piece"
)

// A Review is a Peer's threads, and its preview: the text with each open suggestion's
// words after those that they would replace, and its formats set.
//
// An edit link may do everything. A comment link may comment, suggest, and close comments. A
// view link only reads, and has no threads unless it is from [wire.Link.ViewThreads].
//
// Other people's threads come in with [Peer.Merge], so positions in the preview too stay right
// until the program changes it. This peer's are sent in the background, and work offline.
// [Peer.Undo] also takes back an edit to the preview, a withdrawal and a decision.
type Review struct{ p *Peer }

// Review returns the peer's threads, or nil unless [Options] asked for them.
func (p *Peer) Review() *Review {
	if p.threads == nil {
		return nil
	}
	return &Review{p}
}

// Sync is [Peer.Sync], and also waits until the threads have been read and this peer's are stored.
// Nothing else waits for them, not even Join. It fails if the relay has refused or ended them, which
// leaves the text as it was.
func (r *Review) Sync(ctx context.Context) error {
	var failure, delay error
	err := r.p.s.until(ctx, func() bool {
		r.p.merge()
		failure, delay = r.p.s.remarks.trouble()
		return r.p.s.stopped == nil && r.p.me.Share().Synced() && (failure != nil || r.p.s.remarks.synced())
	})
	switch {
	case err == nil:
		return failure
	case delay != nil && ctx.Err() != nil:
		return fmt.Errorf("%w: %w", delay, context.Cause(ctx))
	}
	return err
}

// Threads returns them all, closed ones too, in the order of the text.
func (r *Review) Threads() (all []Thread) {
	r.p.s.mu.Lock()
	defer r.p.s.mu.Unlock()
	for _, t := range r.p.threads.Where((*threads.Thread).Listed) {
		all = append(all, r.p.describe(t))
	}
	return all
}

// ThreadsIn returns the open ones that touch a range of the text.
func (r *Review) ThreadsIn(from, to int) (found []Thread) {
	r.p.s.mu.Lock()
	defer r.p.s.mu.Unlock()
	for _, t := range r.p.threads.In(from, to) {
		found = append(found, r.p.describe(t))
	}
	return found
}

// Changes returns a number that grows whenever a thread or a picture does, but for moving with its words.
func (r *Review) Changes() int {
	r.p.s.mu.Lock()
	defer r.p.s.mu.Unlock()
	return r.p.threads.Changes()
}

// Comment opens a thread on a range of the text, and returns its id.
func (r *Review) Comment(from, to int, words string) (id string, err error) {
	return r.open(func(all *threads.Threads) (*threads.Thread, error) { return all.Comment(from, to, words) })
}

// Suggest opens a suggestion to replace a range of the text, and returns its id. The words, which may be empty, say why.
func (r *Review) Suggest(from, to int, replacement, words string) (id string, err error) {
	return r.open(func(all *threads.Threads) (*threads.Thread, error) { return all.Propose(from, to, replacement, words) })
}

// Reply adds to a thread.
func (r *Review) Reply(id, words string) error {
	return r.on(id, func(all *threads.Threads, t *threads.Thread, _ *remark.Record) error { return all.Reply(t, words) })
}

// Reword changes the text of a [Remark] of this peer's.
func (r *Review) Reword(id, words string) error {
	return r.on(id, func(all *threads.Threads, _ *threads.Thread, own *remark.Record) error {
		if own.Withdrawn {
			return errors.New("it has been withdrawn")
		}
		return all.Reword(own, words)
	})
}

// Withdraw takes back a comment, a reply or a suggestion of this peer's.
func (r *Review) Withdraw(id string) error {
	return r.on(id, func(all *threads.Threads, _ *threads.Thread, own *remark.Record) error { return all.Withdraw(own) })
}

// Resolve closes threads as one undo step, and leaves the text as it is. So it rejects a suggestion.
func (r *Review) Resolve(ids ...string) error {
	return r.onEach(ids, (*threads.Threads).Resolve)
}

// Reopen opens a thread that was resolved or rejected.
func (r *Review) Reopen(id string) error {
	return r.on(id, func(all *threads.Threads, t *threads.Thread, _ *remark.Record) error { return all.Reopen(t) })
}

// Accept makes what suggestions show, as one undo step, and returns how many it took. It leaves
// those that have Trouble or overlap an earlier one, and fails if that is all of them.
func (r *Review) Accept(ids ...string) (taken int, err error) {
	err = r.onEach(ids, func(all *threads.Threads, named ...*threads.Thread) (err error) {
		taken, err = all.Accept(named...)
		return err
	})
	return taken, err
}

// A Choice says which of a collision's Sides stay.
type Choice int

// The choices.
const (
	KeepFirst Choice = iota
	KeepSecond
	KeepBoth
)

// Settle ends a collision for everyone.
func (r *Review) Settle(id string, keep Choice) error {
	choice, known := map[Choice]threads.Choice{KeepFirst: threads.Mine, KeepSecond: threads.Theirs, KeepBoth: threads.Both}[keep]
	if !known {
		return fmt.Errorf("%d is not a choice", keep)
	}
	return r.on(id, func(all *threads.Threads, t *threads.Thread, _ *remark.Record) error { return all.Choose(t, choice) })
}

// Preview returns the text with its suggestions. It is a snapshot.
func (r *Review) Preview() piece.Text {
	r.p.s.mu.Lock()
	defer r.p.s.mu.Unlock()
	return r.p.threads.Preview().Text()
}

// Follow is [Peer.Follow] for the preview.
func (r *Review) Follow(follow func(piece.Edit)) {
	r.p.s.mu.Lock()
	defer r.p.s.mu.Unlock()
	r.p.threads.Preview().Follow = func(f *participant.Followed) {
		if follow != nil {
			follow(f.Edit)
		}
	}
}

// ToPreview returns where a position of the text is in the preview: after any words that are suggested there.
func (r *Review) ToPreview(pos int) int {
	r.p.s.mu.Lock()
	defer r.p.s.mu.Unlock()
	return r.p.threads.Preview().After(pos)
}

// ToText returns the position in the text that one in the preview stands for.
func (r *Review) ToText(pos int) int {
	r.p.s.mu.Lock()
	defer r.p.s.mu.Unlock()
	return r.p.threads.Preview().Source(pos)
}

// A Draft is what a key or a command would do to the preview.
type Draft struct {
	Edits     []piece.Edit // each in the text that the one before leaves
	Positions []int        // such as cursors, in the text that they all leave
	Join      bool         // it is part of the last undo step
	Backward  bool         // a cursor is to pass to the left of what is struck out, as with Backspace
}

// EditPreview turns a draft into suggestions. Edits that touch an open one of this peer's become part of it.
// Words that they delete stay in the preview, so it returns where the draft's positions are in that.
func (r *Review) EditPreview(d Draft) (positions []int, err error) {
	err = r.change(func(all *threads.Threads) (err error) {
		positions, err = all.Suggest(threads.Draft{Edits: d.Edits, Positions: d.Positions, Join: d.Join, Backward: d.Backward})
		return err
	})
	return positions, err
}

// change runs a command, unless its records could never be sent.
func (r *Review) change(command func(*threads.Threads) error) error {
	return r.p.step(func() error {
		if failure, _ := r.p.s.remarks.trouble(); failure != nil {
			return failure
		}
		return command(r.p.threads)
	})
}

func (r *Review) open(command func(*threads.Threads) (*threads.Thread, error)) (id string, err error) {
	err = r.change(func(all *threads.Threads) error {
		t, err := command(all)
		if err == nil {
			id = t.ID.String()
		}
		return err
	})
	return id, err
}

func (r *Review) on(id string, command func(*threads.Threads, *threads.Thread, *remark.Record) error) error {
	return r.change(func(all *threads.Threads) error {
		t, record := all.Named(id)
		if t == nil {
			return errNoThread(id)
		}
		return command(all, t, record)
	})
}

// onEach looks through the threads once, however many are named.
func (r *Review) onEach(ids []string, command func(*threads.Threads, ...*threads.Thread) error) error {
	return r.change(func(all *threads.Threads) error {
		found := map[string]bool{}
		for _, id := range ids {
			found[id] = false
		}
		named := all.Where(func(t *threads.Thread) bool {
			id := t.ID.String()
			_, wanted := found[id]
			if wanted {
				found[id] = true
			}
			return wanted
		})
		for _, id := range ids {
			if !found[id] {
				return errNoThread(id)
			}
		}
		return command(all, named...)
	})
}

func errNoThread(id string) error { return fmt.Errorf("there is no thread %q", id) }
