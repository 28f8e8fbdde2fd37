package secrets

import (
	"fmt"
	"slices"
	"strings"
)

// keyParameter follows the cost in a hash, and names the key that peppered it. A hash without one is from the bank's first key.
const keyParameter = ",keyid="

// label adds the key's id to a hash that it peppered.
func (k Key) label(hash Hash) Hash {
	if k.ID() == k.File().firstID() {
		return hash
	}
	cost, rest, _ := strings.Cut(strings.TrimPrefix(string(hash), hashPrefix), "$")
	return Hash(hashPrefix + cost + keyParameter + string(k.ID()) + "$" + rest)
}

// PepperOf returns the id of the key that peppered a hash.
func (k Key) PepperOf(hash Hash) KeyID {
	_, rest, labelled := strings.Cut(string(hash), keyParameter)
	if !labelled {
		return k.File().firstID()
	}
	id, _, _ := strings.Cut(rest, "$")
	return KeyID(id)
}

// pepperFor returns the key with which to check a hash. For a retired key it returns a fresh one, so that
// the check takes the usual work and matches nothing. An unknown key is an error, which costs no one a try.
func (k Key) pepperFor(hash Hash) (Key, error) {
	id, file := k.PepperOf(hash), k.File()
	if at := file.Live.Index(id); at >= 0 {
		return file.Live[at], nil
	}
	if slices.ContainsFunc(file.Retired, func(retired RetiredKey) bool { return retired.ID == id }) {
		return Keyring{}.WithNewKey()[0], nil
	}
	return Key{}, fmt.Errorf("a stored hash needs the bank key %.16q, which this instance lacks; copy bank.key from the instance where it was rotated", id)
}
