package filesync

import (
	"slices"
	"time"

	"quire/internal/document/record"
)

// State is a quiet File as plain data.
type State struct {
	Saves      []record.Saved
	Pending    *record.Saved `json:",omitempty"`
	Ahead      int           `json:",omitempty"`
	Missing    bool
	Followed   bool      `json:",omitempty"`
	Active     bool      `json:",omitempty"`
	Trusted    uint64    `json:",omitempty" scrub:"keep"`
	AutosaveAt time.Time `scrub:"keep"`
	LookAt     time.Time `json:",omitzero" scrub:"keep"`
}

// Quiet reports whether a State would hold all that matters.
func (f *File) Quiet() bool {
	out := &f.saver
	return f.change.phase == inStep && !f.Writing() && out.current == nil && out.wanted == nil && out.question == NoQuestion && out.failure == "" && !out.torn
}

// State returns a quiet file as plain data.
func (f *File) State() State {
	return State{
		Saves: slices.Clone(f.saves), Pending: f.pending, Ahead: f.journalGeneration, Missing: f.missing, Active: f.writerActive, Trusted: f.trusted,
		AutosaveAt: f.saver.autosaveAt, LookAt: f.lookAt, Followed: f.followed,
	}
}

// Restore returns the file of a state.
func Restore(doc Document, s State) *File {
	f := New(doc, slices.Clone(s.Saves)...)
	f.pending, f.journalGeneration, f.missing, f.writerActive, f.trusted = s.Pending, s.Ahead, s.Missing, s.Active, s.Trusted
	f.saver.autosaveAt, f.lookAt, f.followed = s.AutosaveAt, s.LookAt, s.Followed
	return f
}
