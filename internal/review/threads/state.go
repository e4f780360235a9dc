package threads

import (
	"slices"

	"quire/internal/review/remark"
)

// A State is settled threads as plain data.
type State struct {
	Count    int
	Records  []*remark.Record
	Unposted []*remark.Record `json:",omitempty"`
	Places   []Position       // one for each thread, in order of arrival
	Unnoted  bool             `json:",omitempty"`
	Piles
}

// A Position is where a thread is.
type Position struct {
	From, To int
	Fit      Fit
}

// Records returns them all: those that open threads in order of arrival, and then the rest.
func (s *Threads) Records() (records []*remark.Record) {
	for _, t := range s.all {
		records = append(records, t.Opener)
	}
	for _, r := range s.records {
		if !r.Opens() {
			records = append(records, r)
		}
	}
	slices.SortFunc(records[len(s.all):], func(a, b *remark.Record) int { return a.ID.Compare(b.ID) })
	return records
}

// State returns the threads as plain data, which shares memory with them. It is nil if there has never been one.
func (s *Threads) State() *State {
	if len(s.records) == 0 && s.count == 0 {
		return nil
	}
	state := &State{Count: s.count, Records: s.Records(), Unposted: s.unposted, Unnoted: s.placer.unnoted, Piles: s.steps.Piles}
	for _, t := range s.all {
		state.Places = append(state.Places, Position{t.From, t.To, t.Fit})
	}
	return state
}

// Restore gives new threads a state.
func (s *Threads) Restore(state *State) {
	if state == nil {
		return
	}
	s.Receive(state.Records...)
	for i, at := range state.Places[:min(len(state.Places), len(s.all))] {
		if t := s.all[i]; at.From >= 0 && at.From <= at.To && at.To <= s.me.Text().Len() {
			t.From, t.To, t.Fit = at.From, at.To, at.Fit
		}
	}
	s.count, s.unposted, s.placer.unnoted = state.Count, slices.Clone(state.Unposted), state.Unnoted
	s.steps.Piles = Piles{slices.Clone(state.Undos), slices.Clone(state.Redos), state.Next}
	for i := range s.steps.Undos {
		s.steps.Undos[i].Before = slices.Clone(s.steps.Undos[i].Before) // the next key may join it
	}
	s.Settle()
}
