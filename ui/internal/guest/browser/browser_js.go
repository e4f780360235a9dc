// Package browser passes functions and bytes between Go and a page. It has no state.
package browser

import "syscall/js"

// A Func is one that a page can call. It must not wait.
type Func func(args []js.Value) js.Value

// Fields is those of an object.
type Fields map[string]js.Value

// Object returns a new one.
func Object(fields Fields) js.Value {
	object := js.Global().Get("Object").New()
	for name, value := range fields {
		object.Set(name, value)
	}
	return object
}

// Methods returns an object of functions.
func Methods(funcs map[string]Func) js.Value {
	fields := Fields{}
	for name, f := range funcs {
		fields[name] = js.FuncOf(func(_ js.Value, args []js.Value) any { return f(args) }).Value
	}
	return Object(fields)
}

// Export makes those a global object, and keeps the program running for them.
func Export(name string, funcs map[string]Func) {
	js.Global().Set(name, Methods(funcs))
	select {}
}

// Bytes returns a copy of a Uint8Array, or nil for undefined.
func Bytes(array js.Value) []byte {
	if !array.Truthy() {
		return nil
	}
	b := make([]byte, array.Length())
	js.CopyBytesToGo(b, array)
	return b
}

// Array is the inverse of Bytes.
func Array(b []byte) js.Value {
	if b == nil {
		return js.Undefined()
	}
	array := js.Global().Get("Uint8Array").New(len(b))
	js.CopyBytesToJS(array, b)
	return array
}
