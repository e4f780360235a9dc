package monkey

import (
	"slices"

	"quire/internal/language"
	"quire/layout"
	"quire/ui/internal/editor"
	"quire/ui/internal/job"
)

// spotsIn returns some places between the graphemes of a text, in order.
func (v *window) spotsIn(t language.Text, n int) (spots []int) {
	for range n {
		at, wanted := 0, v.world.IntN(min(t.Bytes.Len(), 400)+1)
		for at < wanted {
			at = layout.NextGrapheme(t.Bytes, at)
		}
		spots = append(spots, at)
	}
	slices.Sort(spots)
	return spots
}

// serve plays a language server that finds problems anywhere.
func (v *window) serve(open language.Open) {
	for _, t := range open.Texts {
		r := &language.Report{Version: t.Version}
		for pair := range slices.Chunk(v.spotsIn(t, 2*v.world.IntN(3)), 2) {
			r.Problems = append(r.Problems, language.Problem{From: pair[0], To: pair[1], Severity: language.Severity(v.world.IntN(3)), Words: "wrong"})
		}
		v.news = append(v.news, editor.Event{Report: r})
	}
}

func (v *window) places(open language.Open) []language.Place {
	all := []language.Place{{Path: pick(v.world, paths()...), Line: 1 + v.world.IntN(9), Column: v.world.IntN(9), Words: "there"}}
	for _, t := range open.Texts {
		all = append(all, language.Place{Version: t.Version, Pos: v.spotsIn(t, 1)[0], Path: t.Path, Line: 1, Words: "here"})
	}
	return all
}

// reply makes one up, which fits the texts that were asked about.
func (v *window) reply(q language.Question) job.News {
	a := &language.Answer{}
	switch luck := v.world.IntN(10); {
	case luck == 0:
		return job.News{Failure: "it failed"}
	case luck == 1 && !q.Trust:
		a.Untrusted = &language.Untrusted{Program: "server", Root: "/home"}
	case q.Kind == language.Definition, q.Kind == language.References, q.Kind == language.Symbols:
		a.Places = v.places(q.Open)
	case q.Kind == language.Completion:
		a.Items = []language.Item{{From: q.From, Text: "one", Detail: "int"}, {From: q.From, Text: "two", Also: []language.Hunk{{Text: "use\n"}}}}
	case q.Kind == language.Help, q.Kind == language.Signature, q.Kind == language.Fixes:
		a.Lines, a.To = []string{"words é", "more"}, v.world.IntN(7)
	default:
		for _, t := range q.Open.Texts {
			if at := v.spotsIn(t, 2); q.Kind != language.Format || t.Buffer == q.Buffer {
				a.Changes = append(a.Changes, language.Change{Version: t.Version, Path: t.Path, Outside: luck == 2, Hunks: []language.Hunk{{From: at[0], To: at[1], Text: "name"}}})
			}
		}
	}
	return job.News{Answer: a}
}
