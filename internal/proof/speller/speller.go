// Package speller checks words through the pipe of hunspell or aspell, and keeps the user's own words.
//
// A Speller's state is, for each language that has been asked for, a running program and its verdicts so
// far. A program starts with the first word, and is asked one word at a time. One that fails is stopped
// and started again, until it has failed three times.
package speller

import (
	"context"
	"fmt"
	"strings"
	"sync"
	"time"

	"golang.org/x/text/unicode/norm"

	"quire/internal/proof"
)

const (
	mostFaults    = 3
	mostLanguages = 6
	mostVerdicts  = 50_000
)

// A Speller judges words. The zero value is ready, and any goroutine may use it.
type Speller struct {
	List     List
	Patience time.Duration // for one answer; zero means ten seconds

	once sync.Once
	life context.Context
	end  context.CancelFunc

	mu           sync.Mutex // held for one word
	dictionaries map[proof.Language]*dictionary
}

type dictionary struct {
	pipe     *pipe // nil while none runs
	verdicts map[string]Verdict
	faults   int
	problem  error // why it has been given up
}

func (s *Speller) lifetime() context.Context {
	s.once.Do(func() { s.life, s.end = context.WithCancel(context.Background()) })
	return s.life
}

// Close ends every program, and lets no other start.
func (s *Speller) Close() {
	s.lifetime()
	s.end()
	s.mu.Lock()
	defer s.mu.Unlock()
	s.stopAll()
}

func (s *Speller) stopAll() {
	for _, d := range s.dictionaries {
		if d.pipe != nil {
			d.pipe.stop()
		}
	}
	s.dictionaries = map[proof.Language]*dictionary{}
}

// Retry forgets the languages that were given up, since the user may have installed something.
func (s *Speller) Retry() {
	s.mu.Lock()
	defer s.mu.Unlock()
	for l, d := range s.dictionaries {
		if d.problem != nil {
			delete(s.dictionaries, l)
		}
	}
}

// Ready starts a language's program if need be, and returns why it cannot be checked, or nil.
func (s *Speller) Ready(l proof.Language) error {
	s.List.refresh()
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.running(l).problem
}

func (s *Speller) running(l proof.Language) *dictionary {
	d := s.dictionaries[l]
	if d == nil {
		if s.dictionaries == nil || len(s.dictionaries) == mostLanguages {
			s.stopAll()
		}
		d = &dictionary{verdicts: map[string]Verdict{}}
		s.dictionaries[l] = d
	}
	if d.pipe == nil && d.problem == nil {
		d.pipe, d.problem = s.open(s.lifetime(), l)
	}
	return d
}

// Check judges one of the words that package proof finds. An error says that the language has been given up.
func (s *Speller) Check(l proof.Language, word string) (Verdict, error) {
	word = plain(word)
	if s.List.has(word) {
		return Verdict{}, nil
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	d := s.running(l)
	v, known := d.verdicts[word]
	if known || d.problem != nil {
		return v, d.problem
	}
	v, err := d.pipe.check(word)
	if err != nil { // the word passes, since it may be what the program cannot take
		d.faults++
		if d.faults == mostFaults {
			d.problem = fmt.Errorf("%s %w", d.pipe.program, err)
		}
		v, d.pipe = Verdict{}, nil
	}
	if len(d.verdicts) == mostVerdicts {
		clear(d.verdicts)
	}
	d.verdicts[word] = v
	return v, d.problem
}

// plain returns a word as dictionaries have it.
func plain(word string) string {
	return norm.NFC.String(strings.ReplaceAll(strings.ReplaceAll(word, "’", "'"), "\u00ad", ""))
}
