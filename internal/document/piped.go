package document

// Piped is more of the text that a document with no file is read from.
type Piped struct {
	Data []byte `json:",omitempty" scrub:"words"`
	Cut  string `json:",omitempty" scrub:"words"` // why the rest is not read
}

func (s fileSide) hearPipe(p *Piped) {
	if len(p.Data) > 0 {
		if err := s.d.file.Append(string(p.Data)); err != nil {
			s.d.warn("Some piped text is missing: %v", err)
		}
	}
	if p.Cut != "" {
		s.d.warn("%s", p.Cut)
	}
}
