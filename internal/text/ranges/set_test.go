package ranges_test

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"quire/internal/text/ranges"
	"quire/piece"
)

type mark = ranges.Range[int]

// A model is a Set as a plain list.
type model []mark

func (m model) follow(e *piece.Edit, rule ranges.Rule) (moved model) {
	for _, r := range m {
		from, to := rule.Map(e, r.From, r.To)
		if from < to || r.From == r.To || rule&ranges.KeepEmpty != 0 {
			moved = append(moved, mark{from, to, r.Value})
		}
	}
	return moved
}

func (m model) put(r mark) model {
	var before, after model
	for _, old := range m {
		if old.From < r.From || old.To == r.From {
			before = append(before, mark{old.From, min(old.To, r.From), old.Value})
		}
		if old.To > r.To || old.From == r.To {
			after = append(after, mark{max(old.From, r.To), old.To, old.Value})
		}
	}
	if n := len(before) - 1; n >= 0 && before[n].To == r.From && before[n].From < r.From && before[n].Value == r.Value {
		before, r.From = before[:n], before[n].From
	}
	if len(after) > 0 && after[0].From == r.To && after[0].To > r.To && after[0].Value == r.Value {
		after, r.To = after[1:], after[0].To
	}
	return slices.Concat(before, model{r}, after)
}

func TestASetAgreesWithAList(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var want model
		end := 0
		for range rapid.IntRange(0, 200).Draw(t, "ranges") {
			from := end + rapid.IntRange(0, 2).Draw(t, "gap")
			end = from + rapid.IntRange(0, 3).Draw(t, "length")
			want = append(want, mark{from, end, rapid.IntRange(0, 2).Draw(t, "value")})
		}
		set := ranges.Of(want...)
		for range rapid.IntRange(1, 150).Draw(t, "steps") {
			from := rapid.IntRange(0, end+9).Draw(t, "from")
			to := from + rapid.SampledFrom([]int{0, 0, 1, 1, 2, 5, 150}).Draw(t, "span")
			if rapid.Bool().Draw(t, "put") && from < to {
				r := mark{from, to, rapid.IntRange(0, 2).Draw(t, "value")}
				set.Put(r)
				want = want.put(r)
			} else {
				e := &piece.Edit{From: from, To: to, Text: strings.Repeat("x", rapid.IntRange(0, 9).Draw(t, "typed"))}
				rule := ranges.Rule(rapid.IntRange(0, 3).Draw(t, "rule"))
				set.Follow(e, rule)
				want = want.follow(e, rule)
			}
			if got := slices.Collect(set.All()); !slices.Equal(got, want) || set.Empty() != (len(want) == 0) {
				t.Fatalf("got\n%v\nwant\n%v", got, want)
			}
			inside := slices.DeleteFunc(slices.Clone(want), func(r mark) bool { return from == to || r.From >= to || r.To <= from && r.From != from })
			if got := slices.Collect(set.In(from, to)); !slices.Equal(got, inside) {
				t.Fatalf("[%d, %d) has %v, want %v", from, to, got, inside)
			}
		}
	})
}

func TestRules(t *testing.T) {
	for _, c := range []struct {
		name string
		edit piece.Edit
		rule ranges.Rule
		want model
	}{
		{"typed at the start", piece.Edit{From: 2, To: 2, Text: "x"}, ranges.Exclusive, model{{3, 5, 1}}},
		{"typed at the end", piece.Edit{From: 4, To: 4, Text: "x"}, ranges.Exclusive, model{{2, 4, 1}}},
		{"typed at the end, trailing", piece.Edit{From: 4, To: 4, Text: "x"}, ranges.Trailing, model{{2, 5, 1}}},
		{"deleted", piece.Edit{From: 1, To: 5}, ranges.Exclusive, nil},
		{"deleted, and kept", piece.Edit{From: 1, To: 5}, ranges.KeepEmpty, model{{1, 1, 1}}},
		{"formatted", piece.Edit{From: 1, To: 5, Key: "bold", Value: "on"}, ranges.Exclusive, model{{2, 4, 1}}},
	} {
		set := ranges.Of(mark{2, 4, 1})
		set.Follow(&c.edit, c.rule)
		if got := slices.Collect(set.All()); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", c.name, got, c.want)
		}
	}
}

func TestOverlappingRangesAreCut(t *testing.T) {
	set := ranges.Of(mark{5, 9, 2}, mark{0, 7, 1}, mark{6, 3, 3})
	if got, want := slices.Collect(set.All()), (model{{0, 7, 1}, {7, 9, 2}, {9, 9, 3}}); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestATrailCountsAnEditTheSameInParts(t *testing.T) {
	var whole, parts ranges.Trail
	whole.Follow(&piece.Edit{From: 1, To: 3, Text: "abc"})
	parts.Follow(&piece.Edit{From: 1, To: 3})
	parts.Follow(&piece.Edit{From: 1, To: 1, Text: "abc"})
	if shifts, known := parts.Since(0); whole.Version != parts.Version || !known || len(shifts) != 2 {
		t.Error(whole, parts)
	}
	if _, known := whole.Since(2); known {
		t.Error("it knows a version that it never had")
	}
}
