package guest

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"quire/collab/peer"
	"quire/undo"
)

// Explain says why a link cannot be opened or has stopped, and what a guest can do about it.
func Explain(err error) string {
	switch {
	case errors.Is(err, undo.ErrNewer), strings.Contains(err.Error(), "newer Quire"): // a link's errors have no names
		return "This was made by a newer Quire than the relay has. Open the link in Quire itself, or ask whoever runs the relay to upgrade."
	case errors.Is(err, peer.ErrEnded):
		return "This link has been ended. Ask whoever sent it for a new one."
	case errors.Is(err, peer.ErrMissing):
		return "The relay does not have this document. Ask whoever sent the link to open it in Quire, and then reload this page."
	case errors.Is(err, peer.ErrTooLarge):
		return fmt.Sprintf("This is too large for a page, which takes up to %d MiB. Open the link in Quire itself.", MaxSize>>20)
	case strings.Contains(err.Error(), "cut off"):
		return "This link is cut off or mistyped. Copy the whole of it again, with all that follows the #."
	}
	return sentence(err)
}

func sentence(err error) string {
	if errors.Is(err, peer.ErrEnded) || errors.Is(err, peer.ErrTooLarge) {
		return Explain(err)
	}
	first, size := utf8.DecodeRuneInString(err.Error())
	return string(unicode.ToUpper(first)) + strings.TrimSuffix(err.Error()[size:], ".") + "."
}
