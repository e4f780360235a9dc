package replay

import "reflect"

// copyOf returns a value whose recorded fields share no memory with the original,
// but for bytes, which nothing writes again. Swap, unless nil, may put other
// bytes in their place.
func copyOf[T any](value T, swap func([]byte) []byte) T {
	detach(reflect.ValueOf(&value).Elem(), swap)
	return value
}

// detach gives v copies of what it points to.
func detach(v reflect.Value, swap func([]byte) []byte) {
	switch kind := v.Kind(); {
	case kind == reflect.Struct:
		for i := range v.NumField() {
			if !v.Field(i).IsZero() && isRecorded(v.Type().Field(i)) {
				detach(v.Field(i), swap)
			}
		}
	case !v.CanSet() || v.IsZero():
	case v.Type() == reflect.TypeFor[[]byte]():
		if swap != nil {
			v.SetBytes(swap(v.Bytes()))
		}
	case kind == reflect.Pointer:
		own := reflect.New(v.Type().Elem())
		own.Elem().Set(v.Elem())
		detach(own.Elem(), swap)
		v.Set(own)
	case kind == reflect.Slice:
		v.Set(reflect.AppendSlice(reflect.MakeSlice(v.Type(), 0, v.Len()), v))
		for i := range v.Len() {
			detach(v.Index(i), swap)
		}
	case kind == reflect.Map: // no recorded map has values that point to more
		own := reflect.MakeMapWithSize(v.Type(), v.Len())
		for key, value := range v.Seq2() {
			own.SetMapIndex(key, value)
		}
		v.Set(own)
	}
}
