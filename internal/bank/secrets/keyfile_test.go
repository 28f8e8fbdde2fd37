package secrets

import (
	"crypto/ed25519"
	"fmt"
	"reflect"
	"strings"
	"testing"
	"time"
)

func TestAKeyFileOfEitherVersionIsRead(t *testing.T) {
	first, err := ParseKeyFile(NewKeyFile())
	if err != nil {
		t.Fatal(err)
	}
	file := KeyFile{Retired: []RetiredKey{{"0123456789abcdef", make([]byte, ed25519.PublicKeySize), 42}}, Live: first.Live.WithNewKey()}
	text := string(file.Text())
	if got, err := ParseKeyFile([]byte(text)); err != nil || !reflect.DeepEqual(got, file) {
		t.Errorf("got %v", err)
	}
	for want, damaged := range map[string][]string{
		"format 3, but this program reads up to 2; upgrade": {strings.ReplaceAll(text, "V2", "V3"), strings.ReplaceAll(string(NewKeyFile()), "V1", "V3")},
		"damaged": {"", text[:len(text)-20], strings.Replace(text, ": 42", ": x", 1), text + string(NewKeyFile()), string(KeyFile{Retired: file.Retired}.Text())},
	} {
		for i, text := range damaged {
			if _, err := ParseKeyFile([]byte(text)); !strings.Contains(fmt.Sprint(err), want) {
				t.Errorf("case %d of %q gave %v", i, want, err)
			}
		}
	}
}

func TestAHashFromAnUnknownKeyIsAFaultAndNotAWrongPassword(t *testing.T) {
	file := KeyFile{Live: Keyring{}.WithNewKey().WithNewKey()}
	hasher := func(key Key) *Hasher { return NewHasher(key, Cost{MemoryKiB: 8, Passes: 1}, 1, time.Minute) }
	hash, err := hasher(file.Key(1)).Hash(t.Context(), "sample")
	if err != nil {
		t.Fatal(err)
	}
	if right, err := hasher(file.Key(0)).Matches(t.Context(), hash, "sample"); !right || err != nil {
		t.Errorf("with the whole file: %t, %v", right, err)
	}
	if _, err := hasher(file.Key(0).Alone()).Matches(t.Context(), hash, "sample"); !strings.Contains(fmt.Sprint(err), "copy bank.key") {
		t.Errorf("without the key: %v", err)
	}
}
