package replay

import (
	"encoding/json"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strconv"

	"quire/internal/document"
	"quire/internal/document/record"
	"quire/internal/language"
	"quire/internal/protocol/session"
	"quire/internal/review/remark"
	"quire/piece"
	"quire/ui/internal/editing"
	"quire/ui/internal/editor"
	"quire/ui/internal/feature"
	"quire/undo"
)

// A fieldRule says what becomes of a field. Every field of a Line, and of what is
// encoded in one, that could hold text or a hash names its rule in a `scrub` tag.
// A bundle with any other is not packed.
type fieldRule string

const (
	harmless     fieldRule = "keep"
	byOwner      fieldRule = "owner" // rewritten with the struct that it is in, or with its line
	asWords      fieldRule = "words"
	asPath       fieldRule = "path"
	asLink       fieldRule = "link"
	asName       fieldRule = "name" // of something private, such as a hash: only its equality matters
	asID         fieldRule = "id"
	asSum        fieldRule = "sum"
	asPeerSum    fieldRule = "peersum"
	asFileSum    fieldRule = "filesum" // a [language.Sum], which the editor works out again
	asFile       fieldRule = "file"
	asChanges    fieldRule = "changes"
	asCheckpoint fieldRule = "checkpoint"
)

// ruleOf returns a field's rule, and false if it has none or an unknown one.
func ruleOf(f reflect.StructField) (fieldRule, bool) {
	rule := fieldRule(f.Tag.Get("scrub"))
	return rule, slices.Contains([]fieldRule{
		harmless, byOwner, asWords, asPath, asLink, asName, asID, asSum, asPeerSum, asFileSum, asFile, asChanges, asCheckpoint,
	}, rule)
}

// needsRule reports whether a type could hold text or a hash, other than in
// exported fields, which have rules of their own.
func needsRule(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Bool, reflect.Int, reflect.Int64, reflect.Uint8:
		return false
	case reflect.Pointer, reflect.Slice, reflect.Array:
		return t.Elem() == reflect.TypeFor[byte]() || needsRule(t.Elem())
	case reflect.Struct:
		return t.NumField() > 0 && !slices.ContainsFunc(reflect.VisibleFields(t), reflect.StructField.IsExported)
	}
	return true
}

func isRecorded(f reflect.StructField) bool {
	return (f.IsExported() || f.Anonymous) && f.Tag.Get("json") != "-"
}

// walk rewrites a value in place.
func (s *scrubber) walk(v reflect.Value) {
	switch v.Kind() {
	case reflect.Pointer:
		if !v.IsNil() {
			s.walk(v.Elem())
		}
	case reflect.Slice, reflect.Array:
		for i := range v.Len() {
			s.walk(v.Index(i))
		}
		if ids, ok := reflect.TypeAssert[[]undo.ID](v); ok {
			slices.SortFunc(ids, undo.ID.Compare)
		}
	case reflect.Struct:
		s.rewriteByOwner(v)
		for i := range v.NumField() {
			f := v.Type().Field(i)
			if !isRecorded(f) || v.Field(i).IsZero() {
				continue
			}
			if rule, ok := ruleOf(f); ok {
				s.field(rule, v.Field(i))
			} else if needsRule(f.Type) {
				s.fail(fmt.Errorf("this Quire cannot tell whether %s.%s is private", v.Type(), f.Name))
			} else {
				s.walk(v.Field(i))
			}
		}
	default:
	}
}

// rewriteByOwner rewrites the fields whose meaning depends on their neighbours.
func (s *scrubber) rewriteByOwner(v reflect.Value) {
	switch o := v.Addr().Interface().(type) {
	case *editor.Start:
		o.Scrubbed = o.Scrubbed || s.scrub
	case *document.Opening:
		s.filePath = o.Path
		s.noteFile(o.Path)
	case *document.State:
		s.noteFile(o.Path)
	case *record.Saved:
		s.savedLens[o.Len] = true
	case *undo.Author:
		s.people[s.secrets.mask(o.Name)] = true
	case *record.Record:
		o.Data = s.stored.Record(*o)
	case *session.Event:
		if o.Kind == session.Presence {
			o.Payload = s.stored.Presence(o.Payload)
		} else if len(o.Payload) > 0 {
			o.Payload = s.stored.Payload(o.Payload)
		}
	case *undo.Change:
		s.change(o)
	case *undo.Image:
		for i, format := range o.Formats {
			o.Formats[i].Key, o.Formats[i].Value = s.property(format.Key, format.Value)
		}
	case *editing.Setting:
		o.Key, o.Value = s.property(o.Key, o.Value)
	case *remark.Property:
		o.Key, o.Value = s.property(o.Key, o.Value)
	case *editor.Checkpoint:
		s.features(o.Features)
	case *Panic:
		if !o.Runtime {
			o.Message = s.words(o.Message)
		}
	}
}

// features rewrites the features' parts of a checkpoint, each by its own type.
func (s *scrubber) features(states map[string]json.RawMessage) {
	types := stateTypes()
	for _, name := range slices.Sorted(maps.Keys(states)) {
		if types[name] == nil {
			s.fail(fmt.Errorf("this Quire cannot tell whether the state of %q is private", name))
			return
		}
		state := reflect.New(types[name])
		s.fail(json.Unmarshal(states[name], state.Interface()))
		s.walk(state)
		states[name] = encoded(state.Interface())
	}
}

func stateTypes() map[string]reflect.Type {
	return editor.New(editor.Start{}, feature.All()).StateTypes()
}

func (s *scrubber) field(rule fieldRule, v reflect.Value) {
	if rule == harmless || rule == byOwner {
		return
	}
	if v.Kind() == reflect.Slice && v.Type() != reflect.TypeFor[[]byte]() {
		for i := range v.Len() {
			s.field(rule, v.Index(i))
		}
		return
	}
	switch rule {
	case asWords:
		if v.Kind() == reflect.String {
			v.SetString(s.words(v.String()))
		} else {
			v.SetBytes([]byte(s.words(string(v.Bytes()))))
		}
	case asPath:
		v.SetString(s.path(v.String()))
	case asLink:
		v.SetString(maskLinks(s.words(v.String())))
	case asName:
		v.SetString(s.name(v.String()))
	case asID:
		s.renumber(v)
	case asSum: // an unknown one belongs to no text of this run, and so does 1
		v.SetUint(max(1, s.sums[v.Uint()]))
	case asPeerSum: // 0 is compared with nothing
		s.peerSum = true
		v.SetUint(s.sums[v.Uint()])
	case asFileSum:
		v.SetString(s.fileSum(v.String()))
	case asFile:
		v.SetBytes(s.file(v.Bytes()))
	case asChanges:
		v.SetBytes(s.stored.Changes(v.Bytes()))
	case asCheckpoint:
		v.SetBytes(s.stored.Checkpoint(v.Bytes()))
	default:
	}
}

func (s *scrubber) name(old string) string {
	if old == record.LostOrigin || old == "unknown" {
		return old
	}
	if s.names[old] == "" {
		s.names[old] = strconv.Itoa(len(s.names) + 1)
	}
	return s.names[old]
}

// fileSum may come before its file does, so the survey keeps every file's text.
func (s *scrubber) fileSum(old string) string {
	if text, read := s.fileTexts[old]; read {
		return language.Sum(s.words(text.String()))
	}
	return s.name(old)
}

func (s *scrubber) renumber(v reflect.Value) {
	id := func(old uint64) uint64 {
		if s.surveying {
			s.ids[old] = old
		}
		return s.ids[old]
	}
	old, ok := reflect.TypeAssert[undo.Vector](v)
	if !ok {
		v.SetUint(id(v.Uint()))
		return
	}
	vector := undo.Vector{}
	for replica, n := range old {
		vector[id(replica)] = n
	}
	v.Set(reflect.ValueOf(vector))
}

// rankIDs gives new ids, since some are hashes of text or of a path. They keep
// their order, which settles ties in the merge.
func (s *scrubber) rankIDs() {
	step := ^uint64(0) / uint64(len(s.ids)+1)
	for i, id := range slices.Sorted(maps.Keys(s.ids)) {
		s.ids[id] = uint64(i+1) * step
	}
}

// change rewrites operations. An inserted byte is looked up by its id, so it
// becomes the same however the changes that carry it were cut.
func (s *scrubber) change(c *undo.Change) {
	id := c.ID
	c.Ops, c.Parents = slices.Clone(c.Ops), slices.Clone(c.Parents)
	for i := range c.Ops {
		op := &c.Ops[i]
		if op.Mark != nil {
			mark := *op.Mark
			mark.Key, mark.Value = s.property(mark.Key, mark.Value)
			op.Mark = &mark
		}
		if op.Props != (piece.Props{}) {
			op.Props = s.props(op.Props)
		}
		if s.surveying {
			s.noteOp(id, op)
		} else if op.Kind == undo.Insert {
			text := make([]byte, op.Len)
			for n := range text {
				text[n] = s.typings[id.Replica].all[s.typedAt[id.Add(n)]]
			}
			op.Text = string(text)
		}
		id = id.Add(op.Len)
	}
}

func (s *scrubber) noteOp(id undo.ID, op *undo.Op) {
	if s.typings[id.Replica] == nil {
		s.typings[id.Replica] = &typing{}
	}
	t := s.typings[id.Replica]
	if _, met := s.typedAt[id]; !met && (op.Kind == undo.Backspace || op.Kind == undo.Delete) {
		s.typedAt[id] = 0
		t.backspace(op.Len)
	}
	for n := range len(op.Text) {
		if _, met := s.typedAt[id.Add(n)]; !met {
			s.typedAt[id.Add(n)] = t.add(op.Text[n : n+1])
		}
	}
}
