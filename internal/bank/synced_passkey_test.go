package bank_test

import (
	"strings"
	"testing"

	"trigate/internal/bank/banktest"
	"trigate/internal/bank/web/phone"
	"trigate/internal/wire"
)

func TestASyncedPasskeyWhoseCounterRestartsIsOnlyLogged(t *testing.T) {
	w := pocket{world: newWorld(t, banktest.WithPages)}
	w.key = w.Authenticator()
	w.key.Synced, w.key.Counter = true, 40
	v := w.reachNewPasskey()
	w.scanIn(v).sign(phone.Order{}).wantStage(wire.PhoneDone)
	v.Do(wire.DeleteSession, nil)

	w.key.Counter = 0 // it has moved to another password manager
	for range 2 {
		w.scan(w.welcome).sign(phone.Order{}).wantStage(wire.PhoneOrder).do("leave", wire.Done{})
	}
	if logged := strings.Count(w.Log(), "a synced passkey's counter"); logged != 1 {
		t.Errorf("the restart was logged %d times", logged)
	}
}

func TestACloneCannotPassForASyncedPasskey(t *testing.T) {
	w := newPocket(t)
	clone := *w.key
	clone.Synced, clone.Counter = true, 0
	h := w.scan(w.welcome)
	wantCause(t, h.try("answer", h.answer(&clone, phone.Order{})), wire.WrongPasskey)
}
