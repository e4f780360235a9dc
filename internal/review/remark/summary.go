package remark

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"quire/internal/richtext/schema"
	"quire/undo"
)

// Summary says who did what, such as "Ben added 2 comments and 1 reply." It leaves out
// collisions, and is "" if nothing else is left.
func Summary(records []*Record) string {
	const named = 3
	byName := map[string][]*Record{}
	for _, r := range records {
		if r.Kind != Collision && r.Kind != Move && r.Kind != Picture && !r.Withdrawn {
			name := string(Prefix(r.Author.Name, 32))
			byName[name] = append(byName[name], r)
		}
	}
	if len(byName) > named {
		return fmt.Sprintf("%d people %s.", len(byName), deeds(slices.Concat(slices.Collect(maps.Values(byName))...)))
	}
	var sentences []string
	for _, name := range slices.Sorted(maps.Keys(byName)) {
		sentences = append(sentences, name+" "+deeds(byName[name])+".")
	}
	return strings.Join(sentences, " ")
}

func deeds(records []*Record) string {
	var added, all []string
	counts := map[string]int{}
	for _, r := range records {
		if r.Kind == Verdict {
			counts[string(r.Status)]++
		} else {
			counts[string(r.Kind)]++
		}
	}
	for _, kind := range []Kind{Comment, Suggestion, Reply} {
		if n := counts[string(kind)]; n > 0 {
			added = append(added, Count(n, string(kind)))
		}
	}
	if len(added) > 0 {
		all = append(all, "added "+List(added))
	}
	for _, v := range []struct {
		status     Status
		verb, noun string
	}{{Accepted, "accepted", "suggestion"}, {Rejected, "rejected", "suggestion"}, {Resolved, "resolved", "thread"}, {Open, "reopened", "thread"}} {
		if n := counts[string(v.status)]; n > 0 {
			all = append(all, v.verb+" "+Count(n, v.noun))
		}
	}
	return strings.Join(all, ", and ")
}

// Collisions says how many places two people changed apart.
func Collisions(n int) string {
	if n == 1 {
		return "1 place was changed by both of you"
	}
	return fmt.Sprintf("%d places were changed by both of you", n)
}

// WithUnsettled puts a warning of any open collisions before what else is said of an export. Only a .quire file marks them, and so needs none.
func WithUnsettled(loss, to string, exported []*Record) string {
	warning := unsettled(exported)
	if warning == "" || schema.KindOf(to) == schema.Quire {
		return loss
	}
	return strings.TrimSuffix(warning+". "+loss, ". ")
}

// unsettled warns of the open collisions among exported records. It is "" if there are none.
func unsettled(exported []*Record) string {
	open := map[ID]bool{}
	for _, r := range exported {
		if r.Kind == Collision {
			open[r.ID] = true
		}
	}
	for _, r := range exported {
		if r.Kind == Verdict && r.Status != Open {
			delete(open, r.Thread)
		}
	}
	switch len(open) {
	case 0:
		return ""
	case 1:
		return "1 place changed by two people is unsettled, and may mix both versions"
	}
	return fmt.Sprintf("%d places changed by two people are unsettled, and may mix both versions", len(open))
}

// Count returns a number with its noun.
func Count(n int, noun string) string {
	if stem, found := strings.CutSuffix(noun, "y"); found && n != 1 {
		noun = stem + "ies"
	} else if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// List joins words with commas and "and". It counts those past the third.
func List(words []string) string {
	const named = 3
	if len(words) > named+1 {
		words = append(words[:named:named], fmt.Sprintf("%d others", len(words)-named))
	}
	if len(words) < 2 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:len(words)-1], ", ") + " and " + words[len(words)-1]
}

// Label says whose version a side is, to one reader.
func (s Side) Label(reader undo.Author) string {
	name := s.Author.Name
	if s.Author.ID == reader.ID {
		name = "You"
	}
	if s.OnDisk {
		return name + ", on disk"
	}
	return name
}

// Empty reports whether that side left no words there.
func (s Side) Empty() bool { return strings.TrimSpace(string(s.Text)) == "" }
