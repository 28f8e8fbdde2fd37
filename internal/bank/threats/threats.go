// Package threats normalises the entries of threat lists into keys that a plain
// index can look up. An address, device, host or account is listed if any key in
// Covering(key) is stored. The package does no I/O except to read a list that it is
// given.
package threats

import (
	"errors"
	"fmt"
	"strings"

	"trigate/internal/parse/plain"
	"trigate/internal/parse/table"
	"trigate/internal/wire"
)

// Kind is the type of entry that a list holds.
type Kind string

// The kinds.
const (
	// Address is an IPv4 or IPv6 address, or a CIDR range.
	Address Kind = "address"
	Device  Kind = "device"
	Host    Kind = "host"
	Account Kind = "account"
)

// Kinds returns every kind.
func Kinds() []Kind { return []Kind{Address, Device, Host, Account} }

// MaxDevice is the longest device id, in characters.
const MaxDevice = 128

// Key is the canonical form of an entry. Banks store it, so the form must not change.
type Key struct {
	Kind  Kind
	Value string
}

// Parse normalises one entry into its Key. An address or a host may be given as a
// URL. The errors quote what was typed.
func Parse(kind Kind, typed string) (Key, error) {
	text := strings.TrimRightFunc(table.Trim(typed), plain.IsJoiner) // no stored key ends in one
	if len(text) > table.MaxLineBytes {
		return Key{}, fmt.Errorf("%s is over %d KiB; shorten it", table.Quote(text), table.MaxLineBytes>>10)
	}
	var value string
	var err error
	switch kind {
	case Address:
		value, err = parseAddress(text)
	case Device:
		value, err = parseDevice(text)
	case Host:
		value, err = parseHost(text)
	case Account:
		value, err = parseAccount(text)
	default:
		return Key{}, unknownKind(kind)
	}
	if err != nil {
		return Key{}, fmt.Errorf("%s %w", table.Quote(text), err)
	}
	return Key{kind, value}, nil
}

func unknownKind(kind Kind) error {
	return fmt.Errorf("there is no list of kind %s; the kinds are %v", table.Quote(string(kind)), Kinds())
}

// LookupKeys returns k, followed by every wider key (an enclosing range or a parent
// domain) that also lists k. There are at most 129 in all.
func LookupKeys(k Key) []Key {
	var wider []string
	switch k.Kind {
	case Address:
		wider = enclosingRanges(k.Value)
	case Host:
		wider = parentDomains(k.Value)
	case Device, Account:
	}
	keys := append(make([]Key, 0, 1+len(wider)), k)
	for _, value := range wider {
		keys = append(keys, Key{k.Kind, value})
	}
	return keys
}

// errTooWide refuses a huge range. Like the errors of each kind's parser, it is
// worded to follow the quoted entry.
var errTooWide = errors.New("is so wide that it would list nearly everyone; remove it")

func parseAccount(text string) (string, error) {
	account := plain.Compact(text)
	if len(account) < wire.MinAccount || len(account) > wire.MaxAccount || strings.Trim(account, digits+"ABCDEFGHIJKLMNOPQRSTUVWXYZ") != "" {
		return "", fmt.Errorf("is not an account number, which is %d to %d letters and digits", wire.MinAccount, wire.MaxAccount)
	}
	return account, nil
}

const digits = "0123456789"
