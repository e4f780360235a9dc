package history

import (
	"fmt"
	"slices"
	"strings"

	"quire/collab"
	"quire/piece"
	"quire/undo"
)

// The value of this property is "REPLICA:COUNTER NAME": the last operation of
// the named change, in hexadecimal and decimal, or 0:0 for the base.
const nameKey = collab.DocumentPrefix + "version"

// A Name is what somebody called a version.
type Name struct {
	Text    string
	Version int
	Change  int // the change that gave the name
}

// NameEdits returns the edits that name version n, for a present text of the
// given length. Make them one change. They set a property and remove it again,
// so the name is kept and shared as any change is, and leaves the text as it was.
func (t *Timeline) NameEdits(n int, name string, length int) []piece.Edit {
	return nameEdits(t.Last(n), name, length)
}

func nameEdits(id undo.ID, name string, length int) []piece.Edit {
	return []piece.Edit{
		{From: length, To: length + 1, Key: nameKey, Value: fmt.Sprintf("%x:%d %s", id.Replica, id.Counter, name)},
		{From: length, To: length + 1, Key: nameKey},
	}
}

// Names returns the names in the order in which they were given. A name that
// was given twice stands for the later choice alone.
func (t *Timeline) Names() []Name { return slices.Clone(t.names) }

// Named returns the version with a name.
func (t *Timeline) Named(name string) (int, bool) {
	for _, n := range t.names {
		if n.Text == name {
			return n.Version, true
		}
	}
	return 0, false
}

// findNames takes the names from the latest change, and passes over malformed ones.
func (t *Timeline) findNames(c *undo.Change) {
	for i := range c.Ops {
		mark := c.Ops[i].Mark
		if mark == nil || mark.Key != nameKey {
			continue
		}
		var id undo.ID
		target, name, _ := strings.Cut(mark.Value, " ")
		if _, err := fmt.Sscanf(target, "%x:%d", &id.Replica, &id.Counter); err != nil || name == "" {
			continue
		}
		if n, ok := t.holding(id); ok {
			t.names = slices.DeleteFunc(t.names, func(old Name) bool { return old.Text == name })
			t.names = append(t.names, Name{name, n, t.Len()})
		}
	}
}

// holding returns the change that holds an operation. The zero id is the base's.
func (t *Timeline) holding(id undo.ID) (int, bool) {
	for n := t.Len(); n >= 0; n-- {
		if v := &t.versions[n]; v.first.Replica == id.Replica && v.first.Counter <= id.Counter && id.Counter <= v.last.Counter {
			return n, true
		}
	}
	return 0, false
}

// IsName reports whether an edit is one that NameEdits made. It is nothing to undo.
func IsName(e piece.Edit) bool { return e.Key == nameKey }

// Exported starts the name of a version that was exported to Word.
const Exported = "Exported to "

// ExportEdits returns the edits that name the present text as one that has been exported to a file. It needs no
// timeline, since they name themselves; next is the id that the first will have.
func ExportEdits(next undo.ID, file string, length int) []piece.Edit {
	return nameEdits(undo.ID{Replica: next.Replica, Counter: next.Counter + 1}, Exported+file, length)
}

// Last returns the last operation of change n.
func (t *Timeline) Last(n int) undo.ID { return t.versions[t.clamp(n)].last }
