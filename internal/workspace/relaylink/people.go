package relaylink

import (
	"cmp"
	"crypto/rand"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"quire/collab/wire"
	"quire/internal/app/bounded"
	"quire/internal/share/roster"
	"quire/internal/storage/journal"
	"quire/internal/storage/textfile"
)

const deviceHeader = "quire device 1\n"

// Device returns a state folder's keys, and makes them if there are none.
func Device(stateDir string) (roster.Device, error) {
	name := filepath.Join(stateDir, "device")
	data, err := bounded.ReadFile(name, 1<<10)
	if errors.Is(err, fs.ErrNotExist) {
		var secret [32]byte
		_, _ = rand.Read(secret[:]) // it never fails
		err = textfile.WritePrivate(name, []byte(deviceHeader+hex.EncodeToString(secret[:])+"\n"), os.Link)
		if err != nil && !errors.Is(err, fs.ErrExist) { // another process may have been first
			return roster.Device{}, err
		}
		data, err = bounded.ReadFile(name, 1<<10)
	}
	text, known := strings.CutPrefix(string(data), deviceHeader)
	secret, _ := hex.DecodeString(strings.TrimSpace(text)) // a bad one has the wrong length
	if err != nil || !known || len(secret) != 32 {
		return roster.Device{}, cmp.Or(err, fmt.Errorf("%s is damaged, or from a newer Quire", name))
	}
	return roster.NewDevice([32]byte(secret)), nil
}

func rosterFile(home journal.Folder) string { return filepath.Join(string(home), "people") }

// KnownPeople returns the roster of a link, as this machine last read it.
func KnownPeople(home journal.Folder, link wire.Link) roster.Roster {
	data, _ := bounded.ReadFile(rosterFile(home), 4<<20) // without it, the relay has the roster
	return roster.ReadStored(link.ID(), data)
}
