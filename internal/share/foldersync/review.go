package foldersync

import (
	"maps"
	"slices"

	"quire/internal/document/form"
	"quire/internal/document/record"
	"quire/internal/review/remark"
	"quire/undo"
)

// Reviewed is told of other people's new review records, once they are stored. It tells the user of
// those in files that are not open here, and has .quire files written again, since they hold their own.
func (f *Folder) Reviewed(records []*remark.Record) {
	byOrigin := map[string][]*remark.Record{}
	for _, r := range records {
		byOrigin[r.Origin] = append(byOrigin[r.Origin], r)
	}
	byPath := map[string][]*remark.Record{}
	for id, file := range f.index.files {
		its := byOrigin[id.String()]
		if len(its) == 0 || file.Disk.Path == "" || f.windows.has(id) {
			continue
		}
		byPath[file.Disk.Path] = its
		if form.IsQuire(file.Disk.Path) && f.mirror != nil {
			f.mirror.reviewed[id], f.mirror.stale[id] = true, true
			f.mirror.wake(gatherFor)
		}
	}
	for _, path := range slices.Sorted(maps.Keys(byPath)) {
		if words := remark.Summary(byPath[path]); words != "" {
			f.env.Tell(record.Notice{Text: path + ": " + words, Topic: record.Reviewed})
		}
		if n := unsettled(byPath[path], f.env.Author); n > 0 {
			f.env.Tell(record.Notice{Text: path + ": " + remark.Collisions(n) + ".", Topic: record.Met})
		}
	}
}

// unsettled counts someone's collisions among some records, but for those that came with a verdict that closes them.
func unsettled(records []*remark.Record, who undo.Author) (n int) {
	latest := map[remark.ID]*remark.Record{}
	for _, r := range records {
		if old := latest[r.Thread]; r.Kind == remark.Verdict && (old == nil || r.Round > old.Round) {
			latest[r.Thread] = r
		}
	}
	for _, r := range records {
		if verdict := latest[r.ID]; r.Involves(who) && (verdict == nil || verdict.Status == remark.Open) {
			n++
		}
	}
	return n
}
