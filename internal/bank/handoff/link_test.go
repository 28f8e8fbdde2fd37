package handoff

import (
	"strings"
	"testing"

	"github.com/skip2/go-qrcode"
)

func modules(t *testing.T, text string) int {
	t.Helper()
	code, err := qrcode.New(text, qrcode.Low)
	if err != nil {
		t.Fatal(err)
	}
	code.DisableBorder = true
	return len(code.Bitmap())
}

func TestALinksSchemeIsInLowerCaseAndItsQRCodeStaysSmall(t *testing.T) {
	if got := link("https://pay.bank.example:8443", "ABCD2345"); got != "https://PAY.BANK.EXAMPLE:8443/K/ABCD2345" {
		t.Errorf("got %s", string(got))
	}
	// These sizes are those of the same links wholly in capitals.
	for origin, want := range map[string]int{"https://bank.example": 25, "https://" + strings.Repeat("a", 34) + ".example": 29} {
		if got := modules(t, string(link(origin, "AB2C3D4567EF2G3H"))); got != want {
			t.Errorf("%s takes %d modules a side, want %d", origin, got, want)
		}
	}
}
