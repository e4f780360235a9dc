package seal

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/ed25519"
	"errors"
	"fmt"
	"io"
	"slices"

	"quire/collab/wire"
)

var (
	errViewOnly = errors.New("this is a view-only link; ask for the edit link to make changes")
	errDecrypt  = errors.New("the link's key does not open this document's records; ask for the link again")
)

// Keys seals and opens the records and the presence of one document.
type Keys struct {
	id     wire.ID
	aead   cipher.AEAD
	sign   ed25519.PrivateKey // nil for a view link
	random io.Reader
}

// KeysOf returns the link's keys. They draw nonces from random, which must be
// crypto/rand.Reader anywhere but in a simulation.
func KeysOf(l wire.Link, random io.Reader) (*Keys, error) {
	cipherKey, sign := l.Keys()
	block, err := aes.NewCipher(cipherKey)
	if err != nil {
		return nil, err
	}
	aead, err := cipher.NewGCM(block)
	if err != nil {
		return nil, err
	}
	return &Keys{id: l.ID(), aead: aead, sign: sign, random: random}, nil
}

// Seal encrypts and signs one record of at most MaxPart bytes.
func (k *Keys) Seal(h Header, plain []byte) ([]byte, error) {
	if k.sign == nil {
		return nil, errViewOnly
	}
	if !h.valid() || len(plain) > MaxPart {
		return nil, errMalformed
	}
	body, err := k.encrypt(h.appendTo(nil), plain)
	if err != nil {
		return nil, err
	}
	return k.signed(body), nil
}

// Open decrypts a record that Verify returned.
func (k *Keys) Open(r Record) ([]byte, error) {
	return k.decrypt(r.Sealed[:max(0, len(r.Sealed)-ed25519.SignatureSize)], r.headerSize)
}

// SealPresence encrypts a presence of at most wire.MaxPresence bytes. It is not
// signed, so that the holder of a view link can be seen too.
func (k *Keys) SealPresence(plain []byte) ([]byte, error) {
	if len(plain) > wire.MaxPresence {
		return nil, fmt.Errorf("a presence of %d bytes is over the limit of %d", len(plain), wire.MaxPresence)
	}
	return k.encrypt([]byte{recordVersion, byte(presence)}, plain)
}

// OpenPresence decrypts what SealPresence returned.
func (k *Keys) OpenPresence(sealed []byte) ([]byte, error) {
	if len(sealed) < 2 || sealed[0] != recordVersion || Purpose(sealed[1]) != presence {
		return nil, errMalformed
	}
	return k.decrypt(sealed, 2)
}

func (k *Keys) signed(body []byte) []byte {
	sum := digest(k.id, body)
	return append(body, ed25519.Sign(k.sign, sum[:])...)
}

// encrypt returns header, nonce and ciphertext, with room for a signature.
func (k *Keys) encrypt(header, plain []byte) ([]byte, error) {
	var nonce [nonceSize]byte
	if _, err := io.ReadFull(k.random, nonce[:]); err != nil {
		return nil, fmt.Errorf("no randomness to seal a record with: %w", err)
	}
	out := slices.Grow([]byte(nil), len(plain)+Overhead)
	out = append(append(out, header...), nonce[:]...)
	return k.aead.Seal(out, nonce[:], plain, header), nil
}

func (k *Keys) decrypt(body []byte, headerSize int) ([]byte, error) {
	if len(body) < headerSize+nonceSize {
		return nil, errMalformed
	}
	header, rest := body[:headerSize], body[headerSize:]
	plain, err := k.aead.Open(nil, rest[:nonceSize], rest[nonceSize:], header)
	if err != nil {
		return nil, errDecrypt
	}
	return plain, nil
}
