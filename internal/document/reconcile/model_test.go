package reconcile_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"quire/internal/document/reconcile"
	"quire/piece"
)

// writes returns how many writes to try the rule for stale copies on.
func writes(t *testing.T) int {
	n, err := strconv.Atoi(cmp.Or(os.Getenv("QUIRE_WRITES"), "720"))
	if err != nil {
		t.Fatal(err)
	}
	return n
}

// A row is a line with an identity, which is what the rule does not have.
type row struct {
	id   int
	text string
}

type page []row

func (p page) String() string {
	var b strings.Builder
	for _, r := range p {
		b.WriteString(r.text + "\n")
	}
	return b.String()
}

func (p page) find(id int) int { return slices.IndexFunc(p, func(r row) bool { return r.id == id }) }

type version struct {
	page    page
	text    string
	outside bool
}

// A story is a shared file that a peer types in, and that Quire saves as they do.
type story struct {
	*rand.Rand
	source   []string // lines to take words from
	page     page
	versions []version
	ids      int
	typed    []int // the rows that the peer has changed, in order
	keys     int   // until the next autosave
}

func corpus(t *testing.T) (files [][]string) {
	for _, pattern := range []string{"../../../piece/*.go", "../../../docs/*.md"} {
		names, _ := filepath.Glob(pattern)
		for _, name := range names {
			data, err := os.ReadFile(name)
			if lines := strings.Split(string(data), "\n"); err == nil && len(lines) > 80 {
				files = append(files, lines)
			}
		}
	}
	if len(files) < 10 {
		t.Fatal("too little code and prose was found")
	}
	return files
}

func newStory(seed uint64, files [][]string) *story {
	s := &story{Rand: rand.New(rand.NewPCG(seed, 13))}
	s.source = files[s.IntN(len(files))]
	from := s.IntN(len(s.source) - 60)
	for _, text := range s.source[from : from+60] {
		s.page = append(s.page, s.row(text))
	}
	s.source = slices.Concat(s.source[:from], s.source[from+60:])
	s.save(false)
	return s
}

func (s *story) row(text string) row { s.ids++; return row{s.ids, text} }

func (s *story) save(outside bool) {
	if n := len(s.versions); n == 0 || !slices.Equal(s.versions[n-1].page, s.page) {
		s.versions = append(s.versions, version{slices.Clone(s.page), s.page.String(), outside})
	}
	s.keys = 2 + s.IntN(8)
}

func (s *story) sentence() string {
	for {
		if text := s.source[s.IntN(len(s.source))]; len(strings.Fields(text)) > 2 {
			return text
		}
	}
}

func (s *story) word() string {
	words := strings.Fields(s.sentence())
	return fmt.Sprint(words[s.IntN(len(words))], s.IntN(10))
}

// wordy returns a line with words that is none of the rows to avoid, nor beside one.
func (s *story) wordy(p page, avoid ...int) int {
	for {
		i := s.IntN(len(p))
		near := slices.ContainsFunc(p[max(0, i-1):min(len(p), i+2)], func(r row) bool { return slices.Contains(avoid, r.id) })
		if len(strings.Fields(p[i].text)) > 1 && (!near || s.IntN(1000) == 0) {
			return i
		}
	}
}

// around cuts a random word out of a line.
func (s *story) around(text string) (before, after string) {
	words := strings.Fields(text)
	if len(words) == 0 {
		return text, ""
	}
	before, after, _ = strings.Cut(text, words[s.IntN(len(words))])
	return before, after
}

// peerEdits makes edits key by key, so that autosaves hold half-typed words.
func (s *story) peerEdits(n int) {
	for range n {
		i := s.wordy(s.page)
		before, typing, after := s.page[i].text, " "+s.word()+" "+s.word(), ""
		switch s.IntN(5) {
		case 0:
			s.typed = append(s.typed, s.page[i].id, s.page[max(0, i-1)].id)
			s.page = slices.Delete(s.page, i, i+1)
			continue
		case 1:
			before, after = s.around(before)
			typing = s.word()
		case 2, 3:
			s.page, before, typing = slices.Insert(s.page, i, s.row("")), "", s.sentence()
		}
		s.typed = append(s.typed, s.page[i].id)
		for at := range typing + " " {
			s.page[i].text = before + typing[:at] + after
			s.keys--
			if s.keys <= 0 {
				s.save(false)
			}
		}
	}
	s.save(false)
}

// edit is another program's change at a line.
func (s *story) edit(p page, i int) page {
	p = slices.Clone(p)
	switch before, after := s.around(p[i].text); s.IntN(4) {
	case 0:
		return slices.Insert(p, i, s.row(s.sentence()))
	case 1:
		p[i].text += " " + s.word()
	default:
		p[i].text = before + s.word() + after
	}
	return p
}

func (s *story) editElsewhere(p page) page { return s.edit(p, s.wordy(p, s.typed...)) }

// lastTyped returns the newest line of the peer's that a page has.
func (s *story) lastTyped(p page) int {
	for _, id := range slices.Backward(s.typed) {
		if i := p.find(id); i >= 0 {
			return i
		}
	}
	return 0
}

func (s *story) anyCopy() page { return s.versions[s.IntN(max(1, len(s.versions)-1))].page }

func (s *story) judge(file page) reconcile.Verdict {
	return reconcile.Judge(reconcile.Past{
		Count:   len(s.versions),
		At:      func(i int) piece.Text { return piece.FromString(s.versions[i].text) },
		Outside: func(i int) bool { return s.versions[i].outside },
	}, piece.FromString(file.String()))
}

// A write is what a program makes of a copy.
type write struct{ copy, file page }

type kind struct {
	name  string
	stale bool
	write func(*story) write
}

func kinds() []kind {
	fresh := func(name string, change func(s *story, p page) page) kind {
		return kind{name, false, func(s *story) write {
			file := change(s, slices.Clone(s.page))
			return write{s.page, file}
		}}
	}
	block := func(s *story, p page) (from, to int) {
		i := s.lastTyped(p)
		return max(0, i-1-s.IntN(3)), min(len(p), i+2+s.IntN(3))
	}
	return []kind{
		fresh("fresh, elsewhere", (*story).editElsewhere),
		fresh("fresh, in three places", func(s *story, p page) page { return s.editElsewhere(s.editElsewhere(s.editElsewhere(p))) }),
		fresh("fresh, on a peer's typing", func(s *story, p page) page { return s.edit(p, s.lastTyped(p)) }),
		fresh("fresh, a block deleted", func(s *story, p page) page { from, to := block(s, p); return slices.Delete(p, from, to) }),
		fresh("fresh, a block rewritten", func(s *story, p page) page {
			from, to := block(s, p)
			return slices.Replace(p, from, to, s.row(s.sentence()), s.row(s.sentence()))
		}),
		fresh("a formatter", func(_ *story, p page) page {
			for i := range p {
				p[i].text = "  " + strings.Join(strings.Fields(p[i].text), " ")
			}
			return p
		}),
		fresh("other content", func(s *story, _ page) (p page) {
			for range 5 + s.IntN(60) {
				p = append(p, s.row(s.sentence()))
			}
			return p
		}),
		fresh("my own last line removed", func(s *story, p page) page {
			mine := s.row(s.sentence())
			s.page = slices.Insert(p, s.wordy(p, s.typed...), mine)
			s.save(true)
			s.peerEdits(1)
			return slices.DeleteFunc(slices.Clone(s.page), func(r row) bool { return r.id == mine.id })
		}),
		{"stale, of any age", true, func(s *story) write { c := s.anyCopy(); return write{c, s.editElsewhere(c)} }},
		{"stale, overlapping", true, func(s *story) write { c := s.anyCopy(); return write{c, s.edit(c, s.lastTyped(c))} }},
		{"stale, behind a script too", true, func(s *story) write {
			c := s.anyCopy()
			s.page = s.editElsewhere(s.page)
			s.save(true)
			return write{c, s.editElsewhere(c)}
		}},
		{"stale, repeated", true, func(s *story) write {
			c := s.anyCopy()
			first := s.editElsewhere(c)
			s.versions = append(s.versions, version{first, first.String(), true})
			s.page = merged(c, s.page, first)
			s.save(false)
			s.peerEdits(s.IntN(3))
			return write{first, s.editElsewhere(first)}
		}},
	}
}

// merged is the right merge, by the rows' identities. The file wins in a row that both changed.
func merged(base, latest, file page) page {
	result := slices.Clone(latest)
	for i, r := range file {
		at := result.find(r.id)
		switch was := base.find(r.id); {
		case was >= 0 && base[was] == r:
		case at >= 0:
			result[at] = r
		default:
			for at = -1; at < 0 && i > 0; i-- {
				at = result.find(file[i-1].id)
			}
			result = slices.Insert(result, at+1, r)
		}
	}
	return result
}

// A tally counts outcomes.
type tally struct{ writes, asked, garbled, overruled, lost, replaced, needless int }

func counts(text string) map[string]int {
	n := map[string]int{}
	for line := range strings.Lines(text) {
		n[strings.TrimSpace(line)]++
	}
	delete(n, "")
	return n
}

func (t *tally) add(s *story, k kind) (fault string) {
	w := k.write(s)
	file := w.file.String()
	t.writes++
	if slices.ContainsFunc(s.versions, func(v version) bool { return v.text == file }) {
		t.asked++ // the question about an older version comes before the rule
		return ""
	}
	v := s.judge(w.file)
	got, told := v.Text.String(), len(v.Kept)+len(v.Replaced) > 0
	has, written, latest, copied := counts(got), counts(file), counts(s.page.String()), counts(w.copy.String())
	right := counts(merged(w.copy, s.page, w.file).String())
	for line, n := range has {
		if n > max(written[line], latest[line], right[line]) {
			fault = "garbled"
		}
	}
	for line, n := range written {
		if n > copied[line] && has[line] == 0 {
			fault = "garbled"
		}
	}
	lacks := false
	for line, n := range latest { // a peer's line that the writer never saw
		lacks = lacks || n > copied[line] && has[line] < min(n, written[line]+1) && !isOwn(s, line)
	}
	switch {
	case fault != "":
		t.garbled++
	case !k.stale && got != file:
		t.overruled++
		fault = "overruled"
	case !k.stale && told:
		t.needless++
	case k.stale && lacks && told:
		t.replaced++
	case k.stale && lacks:
		t.lost++
		fault = "lost in silence"
	}
	return fault
}

// isOwn reports whether a line came with another program's write.
func isOwn(s *story, line string) bool {
	first := slices.IndexFunc(s.versions, func(v version) bool { return strings.Contains(v.text, line+"\n") })
	return s.versions[first].outside
}

// Garbled is a line that nobody wrote, or one of the writer's that is gone.
// Overruled is a fresh write that was taken for stale, and so told of. Replaced
// is a peer's line that a stale write took away, and the user was told.
func TestStaleCopiesAgainstAModel(t *testing.T) {
	each, files := writes(t)/len(kinds()), corpus(t)
	var all tally
	for i, k := range kinds() {
		before := all
		for n := range each {
			seed := uint64(i*100_000 + n)
			s := newStory(seed, files)
			s.peerEdits(1 + s.IntN([]int{2, 6, 16}[n%3]))
			if fault := all.add(s, k); fault != "" {
				t.Logf("seed %d: %s", seed, fault)
			}
		}
		t.Logf("%-28s %+v", k.name, tally{
			each, all.asked - before.asked, all.garbled - before.garbled, all.overruled - before.overruled,
			all.lost - before.lost, all.replaced - before.replaced, all.needless - before.needless,
		})
	}
	t.Logf("in all: %+v", all)
	// The corpus is this project's own text, and changes with it, so these leave some room.
	if all.writes < 500 {
		return // too few for a rate
	}
	if all.garbled > all.writes/500 || all.lost > all.writes/500 || all.overruled > all.writes/100 || all.needless > all.writes/3 {
		t.Errorf("the rule has become worse: %+v", all)
	}
}
