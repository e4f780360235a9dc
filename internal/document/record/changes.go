package record

import "quire/undo"

// Changes returns the record of some changes.
func Changes(changes []undo.Change) Record {
	return Record{Kind: ChangesKind, Data: undo.Encode(changes)}
}

// ChangesIn decodes the Changes among records. It returns all that it can read,
// and the first error.
func ChangesIn(records []Record) (changes []undo.Change, first error) {
	for _, r := range records {
		if r.Kind != ChangesKind {
			continue
		}
		more, err := undo.Decode(r.Data)
		changes = extended(changes, more)
		if first == nil {
			first = err
		}
	}
	return changes, first
}

// extended is append, but takes over more if it can: one record may hold a
// long absence.
func extended(changes, more []undo.Change) []undo.Change {
	if len(changes) == 0 {
		return more
	}
	return append(changes, more...)
}

// JoinChanges makes one Changes record's data of several. Keystrokes become
// runs again, and what two windows both wrote is kept once.
func JoinChanges(parts [][]byte) ([]byte, error) {
	var all []undo.Change
	floor := undo.Vector{}
	for _, data := range parts {
		changes, err := undo.Decode(data)
		if err != nil {
			return nil, err
		}
		for _, c := range changes {
			if first, met := floor[c.ID.Replica]; !met || c.ID.Counter < first {
				floor[c.ID.Replica] = c.ID.Counter
			}
		}
		all = append(all, changes...)
	}
	log := undo.NewLog(floor)
	for _, c := range all {
		switch held := log.Next(c.ID.Replica) - c.ID.Counter; {
		case held < 0: // a gap, which only damage leaves
			return undo.Encode(all), nil
		case held < c.Len():
			c = c.After(held)
			log.Append(&c)
		}
	}
	return undo.Encode(log.Since(nil)), nil
}

// Typing returns the text that the records' changes inserted, a passage to a
// line. It is what can be rescued from a history whose base is lost.
func Typing(records []Record) []byte {
	changes, _ := ChangesIn(records)
	var typed []byte
	end := 0
	for _, c := range changes {
		for _, op := range c.Ops {
			if op.Kind != undo.Insert {
				continue
			}
			if op.Pos != end && len(typed) > 0 {
				typed = append(typed, '\n')
			}
			typed, end = append(typed, op.Text...), op.Pos+op.Len
		}
	}
	return typed
}

// Covers reports whether a history starts from the same base as another, and has
// all of its changes. Each is a Base record and then Changes.
func Covers(history, other []Record) bool {
	id, operations := contentsOf(history)
	otherID, otherOperations := contentsOf(other)
	return id == otherID && operations.Covers(otherOperations)
}

func contentsOf(history []Record) (id string, operations undo.Vector) {
	operations = undo.Vector{}
	if len(history) == 0 {
		return "", operations
	}
	origin, _ := OriginOf(history[0].Data) // what cannot be read is not there to be lost
	changes, _ := ChangesIn(history)
	for i := range changes {
		operations.Add(&changes[i])
	}
	return origin.ID, operations
}
