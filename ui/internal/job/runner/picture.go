package runner

import (
	"errors"
	"io/fs"

	"quire/internal/app/bounded"
	"quire/internal/review/exchange"
	"quire/internal/review/remark"
	"quire/internal/richtext/picture"
	"quire/internal/richtext/stored"
)

func readPicture(path string) ([]*remark.Part, error) {
	data, err := bounded.ReadFile(path, stored.MaxBytes)
	if _, large := errors.AsType[bounded.TooLargeError](err); large {
		return nil, picture.ErrBytes
	} else if failure, named := errors.AsType[*fs.PathError](err); named {
		return nil, failure.Err
	} else if err != nil {
		return nil, err
	}
	return exchange.PictureParts(data)
}
