package blocks

import (
	"strconv"
	"strings"

	"quire/piece"
)

// A document that is under review has both the old words and the new, as in Word. These properties, of
// spans and of a block's End, say which are which. Their values are numbers of its Remarks, from 0.
const (
	Inserted  = "review.inserted"
	Deleted   = "review.deleted"
	Formatted = "review.formatted" // they have their old formats, and the remark has the new
	Commented = "review.commented" // any number of them, parted by spaces
)

// IsReviewKey reports whether a key is one of those.
func IsReviewKey(key string) bool { return strings.HasPrefix(key, "review.") }

// A Message is words that someone wrote at some time.
type Message struct {
	Author string
	Time   int64 // seconds since 1970, or 0
	Text   string
}

// A Remark is a comment, or a change that has been tracked. A change has no words of its own.
type Remark struct {
	Message
	Replies  []Message
	Resolved bool
	// Formats is what a change of format sets. An empty value removes its key. Those of
	// paragraphs are for each paragraph whose End has the remark.
	Formats map[string]string
}

// RemarksIn returns the numbers that a key has, but for any that a document with so many remarks lacks.
func RemarksIn(props piece.Props, key string, remarks int) (numbers []int) {
	for field := range strings.FieldsSeq(props.Get(key)) {
		if n, err := strconv.Atoi(field); err == nil && 0 <= n && n < remarks {
			numbers = append(numbers, n)
		}
	}
	return numbers
}
