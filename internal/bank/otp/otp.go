// Package otp generates one-time passwords (OTPs) and checks what a customer types against one.
// Customer sessions and enrolments both use it. It does no I/O and counts no tries.
package otp

import (
	"io"
	"slices"
	"strings"
	"time"

	"trigate/internal/bank/secrets"
	"trigate/internal/parse/plain"
	"trigate/internal/wire"
)

// The alphabets.
const (
	Digits = "0123456789"
	// Unambiguous leaves out 0, O, 1, I and L, which look alike.
	Unambiguous = "23456789ABCDEFGHJKMNPQRSTUVWXYZ"
)

// Format is the alphabet and length of an OTP.
type Format struct {
	Alphabet string
	Length   int
}

var (
	// Numeric is the format of a transfer's first OTP, and of an enrolment's.
	Numeric = Format{Digits, 6}
	// Alphanumeric is the format of the second OTP, which follows the secret question.
	Alphanumeric = Format{Unambiguous, 8}
)

// Generate draws a new OTP.
func (f Format) Generate(random io.Reader) (wire.Secret, error) {
	return secrets.RandomText(random, f.Alphabet, f.Length)
}

// Expected describes the OTP that the bank is waiting for. The OTP itself is never stored.
type Expected struct {
	Format  Format
	Digest  secrets.Digest
	Expires time.Time
	// DigestOf computes the digest of an OTP together with everything that it approves.
	DigestOf func(otp wire.Secret) secrets.Digest
	// Earlier, if set, holds the OTPs that this one replaced. Check takes out the one that it recognises.
	Earlier *Earlier
}

// Earlier is the digests of OTPs that were replaced, and may still reach the customer. None of them approves anything.
type Earlier []secrets.Digest

// With returns a copy that also holds an OTP which is being replaced. The digest of a void one is empty, and is left out.
func (e Earlier) With(replaced secrets.Digest) Earlier {
	if replaced == "" {
		return e
	}
	return append(slices.Clone(e), replaced)
}

// Check reports whether typed is the expected OTP, ignoring case and spacing. It returns a
// refusal if the OTP has expired, or typed is not in its format or is an earlier OTP. A refusal must not cost a try.
// The caller must store Earlier even then, so that each earlier OTP is excused once.
func (e Expected) Check(typed wire.Secret, now time.Time) (right bool, refusal *wire.Problem) {
	if !now.Before(e.Expires) {
		return false, wire.Refuse(wire.OTPExpired)
	}
	text := plain.Compact(string(typed))
	if len(text) != e.Format.Length || strings.Trim(text, e.Format.Alphabet) != "" {
		return false, wire.Refuse(wire.MalformedOTP)
	}
	digest := e.DigestOf(wire.Secret(text))
	if e.Digest.Equal(digest) {
		return true, nil
	}
	if e.Earlier != nil && slices.ContainsFunc(*e.Earlier, digest.Equal) {
		*e.Earlier = slices.DeleteFunc(slices.Clone(*e.Earlier), digest.Equal)
		return false, wire.Refuse(wire.EarlierOTP)
	}
	return false, nil
}
