package replay

import (
	"bytes"
	"cmp"
	"maps"
	"reflect"
	"slices"

	"quire/internal/document"
	"quire/internal/document/rewrite"
	"quire/piece"
	"quire/ui/internal/editor"
	"quire/undo"
)

// A Packed is a recording made fit to pass on.
type Packed struct {
	Bundle        *Bundle
	Files, People []string // that the recording names; a text with no file is ""
	Inputs        int      // typed characters and pastes
	Departed      int      // the event at which the recording's own replay departs, or 0
	Unlike        int      // the first event after which the bundle's replay is unlike that, or 0
}

// A scrubber rewrites a recording in two passes. The survey replays it, and finds
// its secrets, its ids, and what each key was for. The second pass rewrites each
// line, and plays it beside the original to work out the hashes.
type scrubber struct {
	Packed
	scrub, surveying bool
	err              error

	stored      rewrite.Rewriter
	secrets     *secrets
	substitutes map[rune]rune
	people      map[string]bool

	names     map[string]string
	ids, sums map[uint64]uint64
	savedLens map[int]bool
	fileTexts map[string]piece.Text      // by their language.Sum
	alike     map[string][]string        // the names in paths, by what scrubbing makes of them
	summed    map[*document.Document]int // the count of edits at which its sum was learnt
	filePath  string                     // of the document that the line is for
	peerSum   bool                       // the line holds one

	keys    typing
	inputs  []typedInput
	entries int
	typings map[uint64]*typing // by replica
	typedAt map[undo.ID]int
	peerAt  map[int]bool // the lines that hold a peer's sum
}

// Pack returns a recording without any link's secret or any of the tokens, and if
// scrub is set, without the letters and digits of anything private.
func Pack(b *Bundle, scrub bool, tokens ...string) (*Packed, error) {
	s := &scrubber{
		scrub: scrub, surveying: true, secrets: newSecrets(tokens), substitutes: map[rune]rune{},
		people: map[string]bool{}, names: map[string]string{}, ids: map[uint64]uint64{}, sums: map[uint64]uint64{},
		savedLens: map[int]bool{}, summed: map[*document.Document]int{}, typings: map[uint64]*typing{},
		typedAt: map[undo.ID]int{}, peerAt: map[int]bool{}, fileTexts: map[string]piece.Text{}, alike: map[string][]string{},
	}
	s.stored = rewrite.Rewriter{Value: s.walk, Text: s.text}
	if err := s.survey(b); err != nil {
		return nil, err
	}
	s.surveying = false
	s.rankIDs()
	clear(s.people)
	if err := s.rewrite(b); err != nil {
		return nil, err
	}
	if !scrub && s.secrets.hits == 0 {
		s.Bundle, s.Unlike = b, 0
	}
	delete(s.people, "")
	s.People, s.Inputs = slices.Sorted(maps.Keys(s.people)), len(s.inputs)
	return &s.Packed, nil
}

func (s *scrubber) fail(err error) { s.err = cmp.Or(s.err, err) }

func (s *scrubber) noteFile(path string) {
	path = s.secrets.mask(path)
	if !s.surveying && !slices.Contains(s.Files, path) {
		s.Files = append(s.Files, path)
	}
}

// copyAndPlayer returns a copy of a bundle to change, and a player of the original.
func copyAndPlayer(b *Bundle) (*Bundle, *Player, error) {
	var data bytes.Buffer
	p, err := NewPlayer(b)
	err = cmp.Or(err, b.Write(&data))
	if err != nil {
		return nil, nil, err
	}
	own, err := Read(&data)
	return own, p, err
}

// feed plays one line, in place of the player's own.
func (p *Player) feed(line Line) {
	p.lines = []Line{line}
	p.Step()
}

func (s *scrubber) survey(b *Bundle) error {
	own, p, err := copyAndPlayer(b)
	if err != nil {
		return err
	}
	s.rewriteBlocks(own.Lines)
	for i, line := range b.Lines {
		intent := editor.ForText
		// Once a foreign replay differs, it may take typing for a command.
		if line.Event != nil && p.Panic == nil && (!p.otherVersion || p.differed == 0) {
			intent = p.editor.Intent(*line.Event)
		}
		s.line(&own.Lines[i], p)
		s.peerAt[i] = s.peerSum
		if i > 0 {
			p.feed(line)
		}
		if intent == editor.ForList && !p.editor.ListMatches() {
			intent = editor.ForText // none of the program's words
		}
		if line.Event != nil {
			s.noteKey(i, line.Event, intent)
		}
	}
	s.keys.apply(s.masked)
	for _, t := range s.typings {
		t.apply(s.masked)
	}
	s.Departed = p.Departed
	return s.err
}

func (s *scrubber) line(line *Line, old *Player) {
	s.peerSum = false
	if line.Event != nil && line.Event.Document != nil {
		if doc := old.editor.Documents()[line.Event.Document.ID]; doc != nil {
			s.filePath = doc.Path()
		}
	}
	if line.Screen != nil {
		*line.Screen = s.words(*line.Screen)
	}
	s.walk(reflect.ValueOf(line))
}

func (s *scrubber) rewrite(b *Bundle) error {
	own, old, err := copyAndPlayer(b)
	if err != nil {
		return err
	}
	s.Bundle, own.Header.Scrubbed = own, s.scrub
	for _, t := range s.typings {
		t.apply(s.words)
	}
	s.rewriteKeys(own.Lines)
	s.rewriteBlocks(own.Lines)
	s.learnSums(old, true)
	var start []Line
	for i := range own.Lines {
		if len(start) == 0 || own.Lines[i].Block != nil {
			s.line(&own.Lines[i], old)
			start = append(start, own.Lines[i])
		}
	}
	p, err := NewPlayer(&Bundle{Header: own.Header, Lines: start})
	if err != nil {
		return err
	}
	for i := 1; i < len(own.Lines); i++ {
		if line := &own.Lines[i]; line.Block == nil {
			old.feed(b.Lines[i])
			s.learnSums(old, s.peerAt[i])
			s.line(line, old)
			p.feed(Line{Event: line.Event, Checkpoint: line.Checkpoint})
			s.updateExpected(line, old, p)
		}
	}
	return s.err
}

// learnSums notes what the sums of the present texts become, if a line may hold them.
func (s *scrubber) learnSums(old *Player, all bool) {
	if old.Panic != nil {
		return
	}
	for _, doc := range old.editor.Documents() {
		if !doc.Huge() && s.summed[doc] != doc.Edits()+1 && (all || s.savedLens[doc.Text().Len()]) {
			s.summed[doc] = doc.Edits() + 1
			s.text(doc.Text())
		}
	}
}

// An outline is what scrubbing should leave of a document as it was.
type outline struct{ text, preview, threads, imports int }

func outlineOf(doc *document.Document) outline {
	review := doc.Review()
	return outline{doc.Text().Len(), review.Preview().Text().Len(), review.Open(), len(doc.Participant().Steps().Imports())}
}

// updateExpected gives a line that both players have played its new hash or screen.
func (s *scrubber) updateExpected(line *Line, old, p *Player) {
	if line.Screen != nil {
		*line.Screen = maskLinks(p.Screen().String())
	}
	hashed := line.Hash != 0 && !p.otherVersion // the version that made it would take these for its own
	line.Hash = 0
	if p.Panic != nil || old.Panic != nil {
		return
	}
	if hashed {
		line.Hash = p.Hash()
		if old.Events == s.Departed {
			line.Hash ^= 2 // a departure is a fault too, and must not be hidden
		}
	}
	docs := p.editor.Documents()
	for id, was := range old.editor.Documents() {
		is := docs[id]
		if is == nil || outlineOf(is) != outlineOf(was) {
			s.Unlike = cmp.Or(s.Unlike, old.Events)
			continue
		}
		made := is.Participant().Steps().Imports()
		for i, replica := range was.Participant().Steps().Imports() {
			s.ids[replica] = made[i] // the editor names an outside change by its hash
		}
	}
}
