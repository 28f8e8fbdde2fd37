package secrets

import (
	"bytes"
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"trigate/internal/wire"
)

func newHasher(t *testing.T) *Hasher {
	t.Helper()
	key, err := ParseKey(NewKeyFile())
	if err != nil {
		t.Fatal(err)
	}
	return NewHasher(key, Cost{MemoryKiB: 64, Passes: 1}, 1, time.Minute)
}

func hashOf(t *testing.T, h *Hasher, secret wire.Secret) Hash {
	t.Helper()
	hash, err := h.Hash(t.Context(), secret)
	if err != nil {
		t.Fatal(err)
	}
	return hash
}

func TestAHashMatchesOnlyItsSecretUnderItsKey(t *testing.T) {
	h := newHasher(t)
	hash, dearer := hashOf(t, h, "secret"), NewHasher(h.key, Cost{MemoryKiB: 128, Passes: 2}, 1, time.Minute)
	for name, c := range map[string]struct {
		hasher *Hasher
		hash   Hash
		secret wire.Secret
		want   bool
	}{
		"right": {h, hash, "secret", true}, "after a change of cost": {dearer, hash, "secret", true},
		"wrong": {h, hash, "Secret", false}, "another key": {newHasher(t), hash, "secret", false}, "decoy": {h, h.Decoy(), "", false},
	} {
		if got, err := c.hasher.Matches(t.Context(), c.hash, c.secret); err != nil || got != c.want {
			t.Errorf("%s: %v, %v", name, got, err)
		}
	}
	if hash == hashOf(t, h, "secret") {
		t.Error("hashes are not salted")
	}
	if h.NeedsRehash(hash) || h.NeedsRehash(h.Decoy()) || !dearer.NeedsRehash(hash) {
		t.Error("only a hash at another cost is outdated")
	}
}

func TestADamagedHashIsAnError(t *testing.T) {
	h := newHasher(t)
	good := string(hashOf(t, h, "secret"))
	for _, bad := range []string{"", good[:len(good)-4], good + "$", strings.Replace(good, "argon2id", "argon2i", 1),
		strings.Replace(good, "t=1", "t=0", 1), strings.Replace(good, "m=64", "m=4000000000", 1)} {
		if right, err := h.Matches(t.Context(), Hash(bad), "secret"); right || !errors.Is(err, errDamaged) {
			t.Errorf("%q: %v, %v", bad, right, err)
		}
	}
}

func TestAFullHasherGivesUp(t *testing.T) {
	h := newHasher(t)
	if _, err := h.queue.Enter(t.Context(), time.Minute); err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := h.Hash(ctx, "secret"); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
	h.wait = time.Millisecond
	if right, err := h.Matches(t.Context(), h.Decoy(), "secret"); right || !errors.Is(err, ErrBusy) {
		t.Errorf("waited: %v, %v", right, err)
	}
}

func TestDigestKeepsItsPartsApart(t *testing.T) {
	key := newHasher(t).key
	digest := key.Digest("code", "ab", "c")
	if !digest.Equal(key.Digest("code", "ab", "c")) {
		t.Error("the same parts differ")
	}
	for _, other := range []Digest{key.Digest("code", "a", "bc"), key.Digest("token", "ab", "c"), key.Digest("code", "ab", "c", ""), ""} {
		if digest.Equal(other) {
			t.Errorf("%q collides", other)
		}
	}
}

func TestParseKeyRefusesDamageAndNewerFormats(t *testing.T) {
	file := NewKeyFile()
	for _, bad := range [][]byte{nil, file[:len(file)/2], bytes.ReplaceAll(file, []byte("KEY V1"), []byte("KEY V3"))} {
		if _, err := ParseKey(bad); err == nil {
			t.Errorf("accepted %q", bad)
		}
	}
}

func TestDrawHasNoBias(t *testing.T) {
	var everyByte []byte
	for b := range 256 {
		everyByte = append(everyByte, byte(255-b))
	}
	const digits = "0123456789"
	drawn, err := RandomText(bytes.NewReader(everyByte), digits, 250)
	for _, digit := range digits {
		if n := strings.Count(string(drawn), string(digit)); err != nil || n != 25 {
			t.Errorf("%c came %d times (%v)", digit, n, err)
		}
	}
	if _, err := RandomText(bytes.NewReader(everyByte), digits, 251); err == nil {
		t.Error("drew more than the random bytes allow")
	}
}

func TestAnEncryptedValueOpensOnlyInItsPlaceUnderItsKey(t *testing.T) {
	key := newHasher(t).key
	sealed := key.Encrypt("here", []byte("a rhythm"))
	if value, err := key.Decrypt("here", sealed); err != nil || string(value) != "a rhythm" || sealed == key.Encrypt("here", value) {
		t.Fatalf("got %q, %v, or the same text twice", value, err)
	}
	for name, open := range map[string]func() ([]byte, error){
		"another place": func() ([]byte, error) { return key.Decrypt("there", sealed) },
		"another key":   func() ([]byte, error) { return newHasher(t).key.Decrypt("here", sealed) },
		"cut short":     func() ([]byte, error) { return key.Decrypt("here", sealed[:8]) },
	} {
		if _, err := open(); err == nil {
			t.Errorf("%s: it opened", name)
		}
	}
}
