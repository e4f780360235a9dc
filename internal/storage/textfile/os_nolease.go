//go:build !linux

package textfile

import (
	"errors"

	"quire/internal/document/record"
)

func (osFile) Writer() record.Writer { return record.UnknownWriter }

func (osFile) Exclude() (release func()) { return func() {} }

// Exchange implements FS.
func (OS) Exchange(_, _ string) error { return errors.ErrUnsupported }
