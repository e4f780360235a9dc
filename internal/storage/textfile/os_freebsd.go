package textfile

import "errors"

func (osFile) WriteBack(_, _ int64) {}

// Clone implements FS.
func (OS) Clone(File, string) error { return errors.ErrUnsupported }
