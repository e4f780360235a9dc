//go:build !linux

package textfile

import "errors"

func (osFile) Writer() Writer { return UnknownWriter }

func (osFile) Exclude() (release func()) { return func() {} }

// Exchange implements FS.
func (OS) Exchange(_, _ string) error { return errors.ErrUnsupported }
