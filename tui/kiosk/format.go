package kiosk

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"trigate/internal/money"
	"trigate/internal/parse/plain"
	"trigate/internal/wire"
	"trigate/tui/internal/widget"
)

// These methods word a value for the screen or, while a page is being read aloud, for speech.

const (
	dayLayout      = "2 Jan"
	dateLayout     = "2 Jan 2006"
	dateTimeLayout = "2 Jan 2006, 15:04"
)

// personal returns a customer's own details, or a stand-in if they would be spoken through a loudspeaker.
func (k *Kiosk) personal(text string) string {
	if k.Aloud() && !k.station.Speech().Headphones {
		return k.Say("(on the screen)")
	}
	return text
}

func (k *Kiosk) money(amount money.Amount) string {
	if k.Aloud() {
		return k.personal(k.amountInWords(amount))
	}
	return k.bank.Currency.Format(amount)
}

func (k *Kiosk) amountInWords(amount money.Amount) string {
	words := k.Language().Spell(k.bank.Currency.Words(amount))
	return strings.TrimSuffix(widget.Sentence(words), ".")
}

// ending words the last digits of an account or a phone, or any other code. They are spoken one by one.
func (k *Kiosk) ending(digits string) string {
	if k.Aloud() {
		return k.personal(widget.Spaced(digits))
	}
	return plain.Line(digits)
}

func (k *Kiosk) payeeLine(payee wire.Payee) string {
	return k.personal(k.Say("{1}, account ending {2}", plain.Line(payee.Name), k.ending(payee.AccountEnding)))
}

// holder words the masked name in which a payee's account is held. The stars are not spoken.
func (k *Kiosk) holder(payee wire.Payee) string {
	switch {
	case payee.Holder == "":
		return k.Say("name not checked")
	case k.Aloud():
		return k.personal(k.Say("a name that begins {1}", strings.ReplaceAll(plain.Line(payee.Holder), "*", "")))
	}
	return plain.Line(payee.Holder)
}

// bankOf words where a payee's account is.
func (k *Kiosk) bankOf(payee wire.Payee) string {
	switch {
	case payee.LacksIFSC():
		return k.Say("another bank")
	case payee.OtherBank:
		return "IFSC " + k.ending(string(payee.IFSC))
	}
	return plain.Line(k.bank.Name)
}

// holderLine is the holder, followed by their bank if that is another.
func (k *Kiosk) holderLine(payee wire.Payee) string {
	if payee.OtherBank {
		return k.personal(k.holder(payee) + ", " + k.bankOf(payee))
	}
	return k.holder(payee)
}

// readyIn words what is left of a cooling period, rounded up.
func (k *Kiosk) readyIn(wait time.Duration) string {
	if wait > 90*time.Minute {
		return k.Say("ready in {1} h", fmt.Sprint(math.Ceil(wait.Hours())))
	}
	return k.Say("ready in {1} min", fmt.Sprint(math.Ceil(wait.Minutes())))
}

// helpLine says which number to call. It is empty if the bank has none.
func (k *Kiosk) helpLine() string {
	if k.bank.HelpLine == "" {
		return ""
	}
	return k.Say("For help, call {1}.", plain.Line(k.bank.HelpLine))
}

// reference groups a transfer's ID in fours, for copying by hand.
func reference(id wire.TransferID) string {
	var groups []string
	for group := range slices.Chunk([]byte(plain.Line(string(id))), 4) {
		groups = append(groups, string(group))
	}
	return strings.Join(groups, " ")
}
