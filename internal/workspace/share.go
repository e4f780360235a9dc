package workspace

import (
	"context"
	"errors"
	"time"

	"quire/internal/document"
	"quire/internal/document/participant"
)

// StartSharing gives the document a link.
func (h *Headless) StartSharing(ctx context.Context) error {
	err := h.Until(ctx, func() (bool, error) { return !h.History().Reading(), nil })
	if err == nil {
		h.notShared, err = "", h.Document.StartSharing(document.Reach{})
	}
	if err != nil {
		return err
	}
	return h.Until(ctx, func() (bool, error) {
		if h.notShared != "" {
			return false, errors.New(h.notShared)
		}
		h.Notices() // drops those about the old history
		return h.Share().Link() != "", nil
	})
}

// Stop ends the link for everyone, or leaves it if it is a view link. The relay then
// drops its log, so Stop first reads all of that.
func (h *Headless) Stop(ctx context.Context) error {
	asked := false
	return h.Until(ctx, func() (bool, error) {
		switch state, reason := h.Share().State(), h.Share().Reason(); {
		case state == participant.Unshared:
			return h.Settled() || h.Journal().Failure() != "", nil
		case !asked && h.Journal().Failure() != "":
			return false, errors.New(h.Journal().Failure())
		case !asked && (h.Share().ViewOnly() || state == participant.Online && h.Settled()):
			asked = true
			return false, h.StopSharing()
		case state == participant.Stopped || state == participant.Offline && h.syncer.Enough(time.Now()):
			return false, errors.New(reason)
		}
		return false, nil
	})
}

// AwaitJournal waits until the journal has all that was done, or says why it cannot.
func (h *Headless) AwaitJournal(ctx context.Context) error {
	return h.Until(ctx, func() (bool, error) {
		if failure := h.Journal().Failure(); failure != "" {
			return false, errors.New(failure)
		}
		return h.Settled(), nil
	})
}
