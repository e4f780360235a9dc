package threads

import (
	"maps"
	"slices"

	"quire/internal/review/remark"
	"quire/internal/richtext/schema"
	"quire/internal/richtext/stored"
	"quire/piece"
)

// Pictures is the bytes of a text's pictures. They travel and are stored as records, like the threads.
// None is ever dropped, so that Undo finds it, but a file gets only those that are in use.
type Pictures struct {
	s     *Threads
	parts map[string][]*remark.Record // by hash and index; nil for one that has not come
	index schema.Index
}

// Pictures returns the text's.
func (s *Threads) Pictures() *Pictures { return &s.pictures }

// take keeps the better of two records for one part. An editor's is, so that no commenter can spoil a picture.
func (p *Pictures) take(r *remark.Record) {
	all := p.parts[r.Part.Hash]
	if len(all) < r.Part.Count {
		all = append(all, make([]*remark.Record, r.Part.Count-len(all))...)
	}
	if old := all[r.Part.Index]; old == nil || old.Commenter && !r.Commenter || old.Commenter == r.Commenter && r.ID.Compare(old.ID) <= 0 {
		all[r.Part.Index] = r
	}
	if p.parts == nil {
		p.parts, p.index = map[string][]*remark.Record{}, schema.Index{}
	}
	p.parts[r.Part.Hash] = all
}

func (p *Pictures) follow(e *piece.Edit) {
	if p.parts != nil && p.index.Follow(e) {
		p.s.changes++
	}
}

// whole returns a picture's records, or nil if some have not come.
func (p *Pictures) whole(hash string) []*remark.Record {
	all := p.parts[hash]
	if len(all) == 0 || all[0] == nil || slices.Contains(all[:all[0].Part.Count], nil) {
		return nil
	}
	return all[:all[0].Part.Count]
}

// Parts returns a picture's, or nil.
func (p *Pictures) Parts(hash string) (parts []*remark.Part) {
	for _, r := range p.whole(hash) {
		parts = append(parts, r.Part)
	}
	return parts
}

// Preview returns a picture's, which is empty unless that has come.
func (p *Pictures) Preview(hash string) stored.Preview {
	if all := p.parts[hash]; len(all) > 0 && all[0] != nil {
		return all[0].Part.Preview
	}
	return stored.Preview{}
}

// inUse returns the records of the pictures that the text has, or an open suggestion.
func (p *Pictures) inUse() (records []*remark.Record) {
	if p.parts == nil {
		return nil
	}
	used := map[string]bool{}
	for _, o := range p.index.Objects(p.s.me.Text()) {
		used[o.Props.Get(schema.Picture)] = true
	}
	for _, t := range p.s.all {
		if t.IsOpen() && t.Opener.Proposal != nil {
			words := t.Opener.Proposal.Replacement()
			for run := range words.Runs(0, words.Len()) {
				used[run.Props.Get(schema.Picture)] = true
			}
		}
	}
	for _, hash := range slices.Sorted(maps.Keys(used)) {
		records = append(records, p.whole(hash)...)
	}
	return records
}

// Add keeps a picture that is about to be put in the text, or suggested.
func (p *Pictures) Add(parts []*remark.Part) error {
	if err := p.s.Need(Commenter); err != nil || len(parts) == 0 {
		return err
	}
	hash, size := parts[0].Hash, 0
	for _, part := range parts {
		size += len(part.Data)
	}
	for _, r := range p.inUse() {
		if r.Part.Hash != hash {
			size += len(r.Part.Data)
		}
	}
	if size > stored.MaxInAll {
		return stored.ErrInAll
	}
	if known := p.whole(hash); known != nil && !slices.ContainsFunc(known, func(r *remark.Record) bool { return r.Commenter }) {
		return nil
	}
	for _, part := range parts {
		r := p.s.newRecord(remark.Picture)
		r.Part = part
		if _, err := p.s.post(r); err != nil {
			return err
		}
	}
	return nil
}
