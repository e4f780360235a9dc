package record

// A Notice is a sentence for the user.
type Notice struct {
	Text    string `scrub:"words"`
	Problem bool
	Topic   Topic `json:",omitempty"`
}

// IsGuess reports whether the notice owns up to a guess about what someone meant.
func (n Notice) IsGuess() bool {
	return n.Topic == Kept || n.Topic == Replaced || n.Topic == Collided || n.Topic == Met
}

// A Topic marks a notice that a command with no screen must pass on too.
type Topic int

// The topics.
const (
	NoTopic  Topic = iota
	Kept           // newer changes that a stale copy lacked
	Replaced       // newer changes that the file lacked, and won over
	Collided       // words that both sides changed
	Waiting        // for another program
	Reviewed       // threads that others have added to
	Unseen         // what others did while the user was away
	Met            // collisions that have been opened
)
