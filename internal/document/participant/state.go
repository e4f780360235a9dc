package participant

import (
	"errors"
	"maps"
	"slices"

	"quire/collab"
	"quire/internal/document/record"
	"quire/internal/text/ranges"
	"quire/piece"
	"quire/undo"
)

// A State is a quiet participant as plain data.
type State struct {
	Replica uint64 `scrub:"id"`
	Author  undo.Author
	Origin  record.Origin

	Checkpoint []byte `json:",omitempty" scrub:"checkpoint"` // the floor, unless that is read on demand
	Changes    []byte `json:",omitempty" scrub:"changes"`    // since the floor

	Earlier undo.Vector `scrub:"id"`
	Imports []uint64    `scrub:"id"`
	Sources []Source    `json:",omitempty"`
	Step    undo.ID
	Undo    *UndoState `json:",omitempty"` // 1.0 recorded none

	Link   string       `json:",omitempty" scrub:"link"` // a secret
	Shared *SharedState `json:",omitempty"`
}

// SharedState is the part of a State that describes the Share.
type SharedState struct {
	View, Noted, InFlight bool
	Position              record.Position
	State                 Connection `scrub:"keep"`
	Reason                string     `scrub:"words"`
	Mine                  []ranges.Selection
	Screen                *Screen `json:",omitempty"`
	Hash                  uint64  `scrub:"peersum"`
	Peers                 []PeerState
	Presences             []Presence // one for each peer
}

// PeerState is the part of a State that describes one Peer.
type PeerState struct {
	Key        uint64 `scrub:"keep"`
	Author     undo.Author
	Selections []ranges.Selection
	Screen     *Screen `json:",omitempty"`
}

// Quiet reports whether a State would hold all that matters.
func (p *Participant) Quiet() bool {
	s := p.share
	return p.Idle() && p.Deadline().IsZero() && len(p.steps.waiting) == 0 &&
		(s == nil || s.snapshot == nil && !slices.ContainsFunc(s.people.peers, func(p *Peer) bool { return p.waiting }))
}

// State returns a quiet participant as plain data, and changes nothing. It may share
// memory with the participant.
func (p *Participant) State() (s State, err error) {
	s = State{
		Replica: p.replica.Next().Replica, Author: p.author, Origin: p.origin, Changes: undo.Encode(p.replica.Since(nil)),
		Earlier: p.steps.earlier, Imports: p.steps.Imports(), Sources: slices.Clone(p.steps.sources), Step: p.steps.last,
	}
	if p.share != nil {
		s.Link, s.Shared = p.share.link, p.share.plainState()
	}
	s.Undo, err = p.undoState()
	if err == nil && p.source == nil {
		s.Checkpoint, err = p.floor.Encode()
	}
	return s, err
}

func (s *Share) plainState() *SharedState {
	state := &SharedState{
		View: s.view, Noted: s.recorded, InFlight: s.inFlight, Position: s.relay, State: s.state,
		Reason: s.reason, Mine: s.people.mine, Screen: s.people.screen, Hash: s.people.hash,
	}
	for _, p := range s.people.peers {
		peer := PeerState{Key: p.Key, Author: p.Author, Screen: p.Screen}
		for r := range p.Selections.All() {
			peer.Selections = append(peer.Selections, ranges.SelectionOf(r))
		}
		state.Peers, state.Presences = append(state.Peers, peer), append(state.Presences, p.latest)
	}
	return state
}

// Restore returns the participant of a state, and shares nothing with that. The
// source and its index are those of a base that is read on demand.
func Restore(owner Owner, s State, source *piece.Source, index piece.Index) (p *Participant, err error) {
	start := Start{Replica: s.Replica, Author: s.Author, Origin: s.Origin, Source: source}
	switch {
	case s.Shared != nil && len(s.Shared.Peers) != len(s.Shared.Presences):
		err = errors.New("the state is incomplete")
	case source != nil:
		start.Floor.Text = source.Text()
	default:
		start.Floor, err = undo.DecodeCheckpoint(s.Checkpoint)
	}
	if err != nil {
		return nil, err
	}
	p = New(owner, start)
	p.Count(index)
	p.steps.earlier, p.steps.imports, p.steps.last = s.Earlier, slices.Clone(s.Imports), s.Step
	p.steps.sources = make([]Source, len(s.Imports)) // a recording of 1.0 has none
	copy(p.steps.sources, s.Sources)
	if s.Undo == nil {
		p.replica.Follow(func(a collab.Applied) { p.steps.follow(a, p.steps.wasMine(a.Change)) })
	}
	if len(s.Changes) > 0 {
		err = p.replica.Import(s.Changes)
	}
	p.replica.Follow(p.applied)
	if err == nil && s.Undo != nil {
		err = p.restoreSteps(s.Undo)
	}
	if s.Shared != nil {
		p.restoreShare(s.Link, s.Shared)
	}
	return p, err
}

func (p *Participant) restoreShare(link string, state *SharedState) {
	at := state.Position
	at.Stored = undo.Vector{}
	maps.Copy(at.Stored, state.Position.Stored)
	p.share = &Share{
		p: p, link: link, view: state.View, relay: at, recorded: state.Noted, inFlight: state.InFlight,
		state: state.State, reason: state.Reason,
		people: People{p: p, mine: slices.Clone(state.Mine), screen: state.Screen, hash: state.Hash},
	}
	for i, old := range state.Peers {
		peer := &Peer{Key: old.Key, Author: old.Author, Screen: old.Screen, latest: state.Presences[i]}
		peer.choose(old.Selections)
		p.share.people.peers = append(p.share.people.peers, peer)
	}
}
