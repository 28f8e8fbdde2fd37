package bankclient

import (
	"bytes"
	"crypto"
	"encoding/json"
	"net/http"
	"os"
	"testing"
	"time"

	"trigate/internal/wire"
)

func (b *testBank) writeMembership(w http.ResponseWriter, name string, key crypto.PublicKey) {
	_ = json.NewEncoder(w).Encode(wire.Membership{Certificate: string(toPEM("CERTIFICATE", b.ca.sign(name, key)))})
}

func TestACertificateIsRenewedAfterAThirdOfItsLifeAndThenUsed(t *testing.T) {
	var b *testBank
	b = startBank(t, func(w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodGet {
			_ = json.NewEncoder(w).Encode(wire.Bank{Name: clientName(r), Currency: "INR"})
			return
		}
		b.writeMembership(w, "renewed", r.TLS.PeerCertificates[0].PublicKey)
	})
	c := b.client(t)
	due := time.Now().Add(certificateLife / 3)
	if must(c.RenewIfDue(t.Context(), due.Add(-time.Hour))) || b.requests.Load() != 0 {
		t.Error("it was renewed early")
	}
	if !must(c.RenewIfDue(t.Context(), due)) {
		t.Error("it was not renewed")
	}
	c.Close()
	if name := must(Call[wire.Bank](t.Context(), c, wire.GetBank, "", None{})).Name; name != "renewed" {
		t.Errorf("a new connection shows the certificate %q", name)
	}
}

func TestACertificateForAnotherKeyIsNotKept(t *testing.T) {
	var b *testBank
	b = startBank(t, func(w http.ResponseWriter, _ *http.Request) { b.writeMembership(w, "other", newKey().Public()) })
	c := b.client(t)
	before := must(os.ReadFile(b.settings.Certificate))
	renewed, err := c.RenewIfDue(t.Context(), time.Now().Add(certificateLife/2))
	if renewed || err == nil || !bytes.Equal(before, must(os.ReadFile(b.settings.Certificate))) {
		t.Errorf("got %v, %v, or the file has changed", renewed, err)
	}
}

func TestTheCAsAreKeptUnlessTheBankNamesOthers(t *testing.T) {
	for name, c := range map[string]struct {
		reply http.HandlerFunc
		fails bool
	}{
		"a bank of release 1": {answer(http.StatusBadRequest, `{"cause": "`+string(wire.BadRequest)+`", "message": "there is no such route"}`), false},
		"no CA":               {answer(http.StatusOK, `{"certificates": "none", "renew": true}`), true},
	} {
		b := startBank(t, c.reply)
		client := b.client(t)
		before := must(os.ReadFile(b.settings.CA))
		if changed, err := client.FollowCA(t.Context()); changed || (err != nil) != c.fails || !bytes.Equal(before, must(os.ReadFile(b.settings.CA))) {
			t.Errorf("%s: got %t, %v, or the file has changed", name, changed, err)
		}
	}
}
