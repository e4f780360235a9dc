package runner

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"quire/internal/app/config"
	"quire/internal/proof"
	"quire/internal/proof/hyphen"
	"quire/internal/proof/speller"
	"quire/ui/internal/job"
)

// spellingSlice is how long a Spell works before it tells what it has. For hunspell takes
// a twentieth of a second over each wrong word, and a text in another language has hundreds.
const spellingSlice = 300 * time.Millisecond

var errNotProse = errors.New("spelling is checked in .quire, Markdown and .txt files, and in commit messages")

// A Proofer does the tasks of proofing. The zero value has no word list and no patterns.
type Proofer struct {
	Locale   string // the language of a text when neither it nor the settings name one
	Speller  speller.Speller
	Patterns hyphen.Library
}

// UseSystem gives it the user's locale and word list, and the system's patterns. In a private run the list is only read.
func (p *Proofer) UseSystem(private bool) {
	p.Locale, p.Patterns.Folders = config.Locale(), hyphen.SystemFolders()
	p.Speller.List.Path, p.Speller.List.Private = config.WordListPath(), private
}

// judge returns the verdict on a word. One in another script is right, and so is a part of a compound that is.
func (p *Proofer) judge(l proof.Language) func(proof.Word) (speller.Verdict, error) {
	writes := l.Writes()
	return func(w proof.Word) (speller.Verdict, error) {
		if !writes(w.Text) {
			return speller.Verdict{}, nil
		}
		v, err := p.Speller.Check(l, w.Text)
		if v.Wrong && w.Compound != "" && writes(w.Compound) {
			var whole speller.Verdict
			whole, err = p.Speller.Check(l, w.Compound)
			v.Wrong = whole.Wrong
		}
		return v, err
	}
}

// startingAt returns the words from the one that reaches a position, and then those before it.
func startingAt(words []proof.Word, pos int) []proof.Word {
	first := max(0, slices.IndexFunc(words, func(w proof.Word) bool { return w.To >= pos }))
	return slices.Concat(words[first:], words[:first])
}

func (p *Proofer) spell(ctx context.Context, t job.Spell) *job.Proofed {
	if !t.IsProse() {
		return &job.Proofed{Unable: true}
	}
	l, words, news := t.Language(p.Locale), t.Words(), &job.Proofed{}
	var err error
	if len(words) > 0 {
		err = p.Speller.Ready(l)
	}
	var wrong []proof.Span
	judge, began := p.judge(l), time.Now()
	for _, w := range startingAt(words, t.First) {
		if err != nil || ctx.Err() != nil {
			break
		}
		v := speller.Verdict{Wrong: news.Unfinished && slices.Contains(t.Shown, w.Span)}
		if !news.Unfinished {
			v, err = judge(w)
			news.Unfinished = time.Since(began) > spellingSlice
		}
		if v.Wrong {
			wrong = append(wrong, w.Span)
		}
	}
	if errors.Is(err, speller.ErrNoProgram) {
		return &job.Proofed{Unable: true}
	} else if err != nil {
		return &job.Proofed{Unable: true, Head: t.Head()}
	}
	news.Patch = proof.Diff(t.Shown, wrong)
	return news
}

func (p *Proofer) correct(ctx context.Context, t job.Correct) (*job.Proofed, error) {
	if !t.IsProse() {
		return nil, errNotProse
	}
	l := t.Language(p.Locale)
	p.Speller.Retry()
	if err := p.Speller.Ready(l); err != nil {
		return nil, err
	}
	judge := p.judge(l)
	for _, w := range startingAt(t.Words(), t.At) {
		v, err := judge(w)
		if err != nil || ctx.Err() != nil {
			return nil, errors.Join(err, ctx.Err())
		} else if v.Wrong {
			return &job.Proofed{Word: w.Span, Suggestions: withApostrophesOf(w.Text, v.Suggestions)}, nil
		}
	}
	return &job.Proofed{}, nil
}

// withApostrophesOf gives suggestions the kind of apostrophe that a word has, if any.
func withApostrophesOf(word string, suggestions []string) (all []string) {
	for _, s := range suggestions {
		if strings.Contains(word, "’") {
			s = strings.ReplaceAll(s, "'", "’")
		} else if strings.Contains(word, "'") {
			s = strings.ReplaceAll(s, "’", "'")
		}
		all = append(all, s)
	}
	return all
}

func (p *Proofer) learn(t job.Learn) (*job.Proofed, error) {
	kept, err := p.Speller.List.Add(t.Word)
	return &job.Proofed{Kept: kept}, err
}

func (p *Proofer) hyphenate(t job.Hyphenate) *job.Proofed {
	patterns := p.Patterns.For(t.Language(p.Locale))
	if patterns == nil {
		return &job.Proofed{Unable: true}
	}
	var breaks []proof.Span
	for _, w := range t.JustifiedWords() {
		for _, at := range patterns.Breaks(w.Text) {
			breaks = append(breaks, proof.Span{From: w.From + at, To: w.From + at + 1})
		}
	}
	return &job.Proofed{Patch: proof.Diff(t.Shown, breaks)}
}
