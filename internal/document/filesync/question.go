package filesync

// A Question is something that only the user can decide.
type Question int

// The questions. Those from SendOutside on are about an outside change to a
// shared file, which a No writes over.
const (
	NoQuestion   Question = iota
	SaveReadOnly          // save a read-only file?
	ReplaceOther          // replace the file that Save as named?
	SaveAsUTF8            // the encoding cannot hold the text
	Overwrite             // the file changed in a way that cannot be merged
	SaveBeside            // another program is still writing the file
	MakeFolder            // the file's folder is missing
	SendOutside           // merge the change, and send it?
	SendStale             // the same, where the file lacks newer edits that merging keeps
	SendReverted          // the file is an older version, and lacks only what other programs wrote
	SendOlder             // the file is an older version
)

// AboutChange reports whether q is about an outside change.
func (q Question) AboutChange() bool { return q >= SendOutside }

// A Choice answers a Question.
type Choice int

// The choices. The last two are only for a question about an outside change.
const (
	No        Choice = iota
	Yes              // to an older version: make the text exactly that
	Merge            // keep what the file's writer never saw
	AsWritten        // keep only what the file never held
)

// Question returns what the user must be asked.
func (f *File) Question() Question {
	if f.change.phase == asking && f.change.question != NoQuestion {
		return f.change.question
	}
	return f.saver.question
}

// Postpone withdraws the question. The next save asks it again.
func (f *File) Postpone() {
	f.change.question, f.saver.question, f.saver.wanted = NoQuestion, NoQuestion, nil
}

// Answer answers the question. For SaveAsUTF8, the encoding must be set first.
func (f *File) Answer(choice Choice) {
	q, r := f.Question(), f.saver.asked
	if q.AboutChange() {
		f.decide(q, choice)
		return
	}
	f.Postpone()
	if choice == No || q == NoQuestion {
		return
	}
	r.Unattended, r.MakeFolder = false, r.MakeFolder || q == MakeFolder
	r.Force, r.Overwrite, r.InPlace = r.Force || q == SaveReadOnly, r.Overwrite || q == ReplaceOther, r.InPlace || q == SaveBeside
	if q == Overwrite || q == SaveBeside {
		r.over = f.change.disk
	}
	f.saver.save(r)
}

func (f *File) decide(q Question, choice Choice) {
	switch c := &f.change; {
	case choice == No:
		f.refuse()
		return
	case choice == Yes && q >= SendReverted:
		c.mode = exactly
	case choice == AsWritten:
		c.mode = asWritten
	default:
		c.mode = merging
	}
	f.consider()
}
