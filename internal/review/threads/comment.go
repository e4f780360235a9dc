package threads

import (
	"errors"
	"strings"

	"quire/internal/review/remark"
	"quire/piece"
)

var (
	errEmpty   = errors.New("a comment needs some words")
	errNotMine = errors.New("only its author can change or withdraw that")
)

// Comment opens a thread on a range of the text.
func (s *Threads) Comment(from, to int, words string) (*Thread, error) {
	return s.CommentOn(s.Anchor(from, to), words)
}

// Anchor returns that of a range, for a comment that is still being written. It is nil if the text has no such range.
func (s *Threads) Anchor(from, to int) *remark.Anchor {
	if e := (piece.Edit{From: from, To: to}); !e.Fits(s.me.Text().Len()) {
		return nil
	}
	return s.placer.anchorAt(from, to)
}

// CommentOn opens a thread on the words of an anchor, whatever has become of them.
func (s *Threads) CommentOn(a *remark.Anchor, words string) (*Thread, error) {
	if strings.TrimSpace(words) == "" {
		return nil, errEmpty
	}
	return s.openThread(remark.Comment, a, words, nil)
}

// Propose opens a suggestion to replace a range of the text. It may have some words that say why.
func (s *Threads) Propose(from, to int, replacement, words string) (*Thread, error) {
	if err := fitsSuggestion(to-from, len(replacement)); err != nil {
		return nil, err
	}
	if s.me.Text().Slice(from, to).String() == replacement {
		return nil, errors.New("the suggestion would change nothing")
	}
	return s.openThread(remark.Suggestion, s.Anchor(from, to), words, remark.Replacing(plainAt(s.me.Text(), from, replacement)))
}

// plainAt returns words with the properties of those at a position.
func plainAt(text piece.Text, pos int, words string) piece.Text {
	table := piece.NewTable(piece.Text{})
	_ = table.Apply(piece.Edit{Text: words, Props: text.Slice(0, text.Len()).PropsAt(max(0, min(pos, text.Len()-1)))}) // at the start, anything fits
	return table.Snapshot()
}

func (s *Threads) openThread(kind remark.Kind, a *remark.Anchor, words string, proposal *remark.Proposal) (*Thread, error) {
	if err := s.Need(Commenter); err != nil {
		return nil, err
	}
	if a == nil {
		return nil, piece.ErrRange
	}
	r := s.newRecord(kind)
	r.Text, r.Anchor, r.Proposal = remark.Bytes(words), a, proposal
	defer s.Settle()
	return s.post(r)
}

// Reply adds to a thread.
func (s *Threads) Reply(t *Thread, words string) error {
	if err := s.Need(Commenter); err != nil {
		return err
	} else if strings.TrimSpace(words) == "" {
		return errEmpty
	}
	r := s.newRecord(remark.Reply)
	r.Thread, r.Text = t.ID, remark.Bytes(words)
	if n := len(t.Replies); n > 0 {
		r.Round = min(t.Replies[n-1].Round, remark.MaxThreads) + 1
	}
	defer s.Settle()
	_, err := s.post(r)
	return err
}

// Reword changes the words of a comment or a reply of this user's.
func (s *Threads) Reword(old *remark.Record, words string) error {
	if strings.TrimSpace(words) == "" && old.Kind != remark.Suggestion {
		return errEmpty
	}
	return s.revise(old, func(r *remark.Record) { r.Text = remark.Bytes(words) })
}

// Withdraw takes back a comment, a reply or a suggestion of this user's. That can be undone.
func (s *Threads) Withdraw(old *remark.Record) error {
	return s.steps.do(false, func() error { return s.revise(old, withdraw) })
}

func withdraw(r *remark.Record) { r.Withdrawn, r.Text, r.Proposal = true, "", nil }

func (s *Threads) revise(old *remark.Record, change func(*remark.Record)) error {
	if err := s.Need(Commenter); err != nil {
		return err
	} else if !s.Mine(old) {
		return errNotMine
	}
	r := revision(s, s.records[old.ID])
	if t := s.Get(r.ID); t != nil {
		r.Anchor = t.anchor()
	}
	change(r)
	defer s.Settle()
	return s.steps.post(r)
}

// Resolve closes a comment, or leaves a collision as it stands. It rejects a suggestion, or withdraws it if that is all that this user may do,
// and with it those that go [Together].
func (s *Threads) Resolve(all ...*Thread) error {
	defer s.Settle()
	return s.steps.do(false, func() error {
		for _, t := range Together(s, all...) {
			if err := s.resolve(t); err != nil {
				return err
			}
		}
		return nil
	})
}

func (s *Threads) resolve(t *Thread) error {
	switch {
	case !t.IsOpen():
		return nil
	case t.Kind() != remark.Suggestion:
		return s.decide(t, remark.Resolved, nil)
	case s.Role() == Commenter && s.Mine(t.Opener):
		return s.revise(t.Opener, withdraw)
	}
	return s.decide(t, remark.Rejected, nil)
}

// Reopen opens a closed thread again.
func (s *Threads) Reopen(t *Thread) error {
	switch {
	case t.IsOpen():
		return nil
	case t.withdrawn():
		return errors.New("its author has withdrawn it")
	case t.Status() == remark.Accepted:
		return errors.New("it has been accepted; undo that, or suggest the old words")
	}
	defer s.Settle()
	return s.steps.do(false, func() error { return s.decide(t, remark.Open, nil) })
}

// decide posts a verdict. It has an anchor if the thread's words were changed for it.
func (s *Threads) decide(t *Thread, status remark.Status, anchor *remark.Anchor) error {
	role := Editor
	if t.Kind() == remark.Comment {
		role = Commenter
	}
	if err := s.Need(role); err != nil {
		return err
	}
	r := s.newRecord(remark.Verdict)
	r.Thread, r.Status, r.Round, r.Of, r.Anchor = t.ID, status, max(t.round(), t.Opener.Round)+1, t.Opener.Rev, anchor
	s.steps.note(t, nil)
	_, err := s.post(r)
	return err
}
