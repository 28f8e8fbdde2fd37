package modem

import (
	"testing"
	"time"
)

func TestTheModemGetsTwoMinutesAndASenderOne(t *testing.T) {
	s, err := Config{Port: "modem"}.settings()
	if err != nil || s.SendTimeout != time.Minute || s.BusyTimeout != 2*time.Minute {
		t.Errorf("got %v and %v (%v)", s.SendTimeout, s.BusyTimeout, err)
	}
	if err := (Config{Port: "modem", BusyTimeout: time.Second}).Check(); err == nil {
		t.Error("a busy time-out under the send time-out was accepted")
	}
}
