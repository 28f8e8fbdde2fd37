package plain

import (
	"testing"
	"time"
)

func TestDurationsAreWrittenInWords(t *testing.T) {
	for d, want := range map[time.Duration]string{
		-time.Second:                      "0 milliseconds",
		310 * time.Millisecond:            "310 milliseconds",
		1500 * time.Millisecond:           "1 second",
		61 * time.Second:                  "1 minute 1 second",
		2*time.Hour + 59*time.Second:      "2 hours",
		76*time.Hour + 59*time.Minute:     "3 days 4 hours",
		400*24*time.Hour + 30*time.Minute: "400 days",
	} {
		if got := Duration(d); got != want {
			t.Errorf("%v is %q, want %q", d, got, want)
		}
	}
}
