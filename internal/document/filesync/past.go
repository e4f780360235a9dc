package filesync

import (
	"errors"
	"maps"
	"slices"

	"quire/collab"
	"quire/internal/document/reconcile"
	"quire/internal/document/record"
	"quire/piece"
	"quire/undo"
)

// longestRemembered bounds the texts of which every saved version stays in memory.
const longestRemembered = 256 << 10

// A textCache holds the texts of saved versions, which spares replaying the log. It
// decides nothing: a replay of a recording starts without it.
type textCache map[cacheKey]piece.Text

type cacheKey struct {
	generation int
	hash       string
}

func keyOf(s record.Saved) cacheKey { return cacheKey{s.Generation, s.Hash} }

// remember notes what the file now holds, and forgets what is no longer needed.
func (l *savedVersions) remember(s record.Saved, text piece.Text) {
	oldest := l.saves[0].Generation
	maps.DeleteFunc(l.texts, func(k cacheKey, t piece.Text) bool { return k.generation < oldest || t.Len() > longestRemembered })
	l.texts[keyOf(s)] = text
}

// heldText returns what the file held at the last of some saves. Edited says
// that the text differs from the last version.
func (l *savedVersions) heldText(v View, saves []record.Saved, edited bool) (piece.Text, error) {
	s := saves[len(saves)-1]
	if s.Generation == l.last().Generation && !edited {
		return v.Text, nil
	}
	if v.reaches(s.Heads) {
		if _, known := l.texts[keyOf(s)]; !known && v.Shared && !v.Recallable {
			l.replaySaves(v, recent(saves)) // the others will be needed too
		}
		if text, ok := l.textOf(v, s); ok {
			return text, nil
		}
	}
	if v.Recallable {
		return piece.Text{}, errNeedsHistory
	}
	return piece.Text{}, errors.New("the history of the unsaved edits is lost")
}

func (l *savedVersions) textOf(v View, s record.Saved) (piece.Text, bool) {
	text, ok := l.texts[keyOf(s)]
	if ok {
		return text, true
	}
	text, ok = v.textAt(s.Heads)
	if ok {
		text, ok = patched(s, text)
	}
	if ok {
		l.texts[keyOf(s)] = text
	}
	return text, ok
}

// replaySaves finds the texts of some saves in one pass through the log. It misses
// one that another window saved after meeting the changes in another order.
func (l *savedVersions) replaySaves(v View, saves []record.Saved) {
	saves = slices.DeleteFunc(slices.Clone(saves), func(s record.Saved) bool { _, known := l.texts[keyOf(s)]; return known })
	stops := map[uint64][]int{} // counters after which a save may have been made
	for _, s := range saves {
		for _, head := range s.Heads {
			stops[head.Replica] = append(stops[head.Replica], head.Counter+1)
		}
	}
	for _, counters := range stops {
		slices.Sort(counters)
	}
	replica := collab.Open(0, v.Floor)
	arrive := func() {
		heads := replica.Heads()
		saves = slices.DeleteFunc(saves, func(s record.Saved) bool {
			if !slices.Equal(s.Heads, heads) {
				return false
			}
			if text, ok := patched(s, replica.Text()); ok {
				l.texts[keyOf(s)] = text
			}
			return true
		})
	}
	arrive()
	if len(saves) == 0 {
		return
	}
	for _, c := range v.Replica.Since(nil) {
		counters := stops[c.ID.Replica]
		first, _ := slices.BinarySearch(counters, c.ID.Counter+1)
		end, _ := slices.BinarySearch(counters, c.ID.Counter+c.Len()+1)
		for _, stop := range counters[first:end] {
			_ = replica.Receive(undo.Vector{c.ID.Replica: stop}.Select([]undo.Change{c})...) // all of it was merged before
			arrive()
			if len(saves) == 0 {
				return
			}
		}
		_ = replica.Receive(c)
	}
}

// past returns the texts of some saves, of which the last is known.
func (l *savedVersions) past(v View, saves []record.Saved, last piece.Text) (reconcile.Past, error) {
	since := saves[len(saves)-1].Time - int64(staleFor.Seconds())
	dropped := saves[0].Generation > 0 && saves[0].Time >= since
	if v.Recallable && (dropped || slices.ContainsFunc(saves, func(s record.Saved) bool { return !v.reaches(s.Heads) })) {
		return reconcile.Past{}, errNeedsHistory
	}
	l.replaySaves(v, saves[:len(saves)-1])
	var texts []piece.Text
	var outside []bool
	for _, s := range saves[:len(saves)-1] {
		if text, ok := l.textOf(v, s); ok && !s.Behind {
			texts, outside = append(texts, text), append(outside, s.Outside)
		}
	}
	texts, outside = append(texts, last), append(outside, saves[len(saves)-1].Outside)
	past := reconcile.Past{Count: len(texts), At: func(i int) piece.Text { return texts[i] }, Outside: func(i int) bool { return outside[i] }}
	if dropped {
		past.Before = func() *reconcile.Trail { return v.trailUpTo(saves[0].Heads, since) }
	}
	return past, nil
}

// trailUpTo returns the moments from a time to a version. The journal keeps only
// the newest records of saves, so these stand in for those that it has dropped.
func (v View) trailUpTo(heads []undo.ID, since int64) *reconcile.Trail {
	seen, _ := v.Replica.Seen(heads)
	changes := seen.Select(v.Replica.Since(nil))
	first := max(0, slices.IndexFunc(changes, func(c undo.Change) bool { return c.Time >= since }))
	then := collab.Open(0, v.Floor)
	_ = then.Receive(changes[:first]...) // all of it was merged before
	trail := reconcile.NewTrail(then.Text())
	then.Follow(func(a collab.Applied) { trail.Add(a.Edit) })
	_ = then.Receive(changes[first:]...)
	return trail
}
