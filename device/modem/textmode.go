package modem

import (
	"encoding/hex"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf16"

	"trigate/device/modem/internal/at"
	"trigate/device/sms"
)

// This file encodes messages for text mode (TS 27.005 section 3).

// charset is a character set of AT+CSCS.
type charset string

const (
	charsetIRA  charset = "IRA"
	charsetGSM  charset = "GSM"
	charsetUCS2 charset = "UCS2"
)

// coding is a data coding scheme (TP-DCS).
type coding int

const (
	codingGSM7 coding = 0
	codingUCS2 coding = 8
)

const (
	maxTextParts = 10
	// sharedSigns are the signs that have the same code in ASCII and in the GSM alphabet, as letters and digits do.
	sharedSigns = " !\"#%&'()*+,-./:;<=>?"
	// asciiSigns are the other signs that are in both, under different codes.
	asciiSigns = "$@[\\]^_{|}~"
)

var (
	errNoUnicode = errors.New("this modem has only text mode, with no Unicode (UCS-2), so it cannot send Hindi, the rupee sign or " +
		"other characters outside plain ASCII; use another modem, or the bank's SMS gateway")
	errImitation = errors.New("this modem has only text mode, with no Unicode (UCS-2), and a line of the text reads as a modem's reply; reword it")
)

// textMode is what a modem that has no PDU mode can do.
type textMode struct {
	plain      charset // for a text typed as it is; empty if the modem cannot select one
	hex        bool    // it takes a text as UCS-2 in hexadecimal
	wide       bool    // it can also send that text as UCS-2
	parameters bool    // it takes AT+CSMP
}

// sameAs reports whether two modems split a text alike. Nil stands for PDU mode.
func (t *textMode) sameAs(other *textMode) bool {
	return t == other || t != nil && other != nil && *t == *other
}

// onlyHex reports whether the modem has been left in UCS-2, because it selects no other character set.
func (t *textMode) onlyHex() bool { return t.hex && t.plain == "" }

// encode returns one submission for each SMS of a message. Text mode cannot concatenate, so
// the parts of a long text arrive as separate messages.
func (t *textMode) encode(msg sms.Message) ([]at.Submission, error) {
	code := codingGSM7
	if _, fits := sms.ToGSM7(msg.Text); !fits {
		code = codingUCS2
	}
	if code == codingUCS2 && !t.wide {
		return nil, errNoUnicode
	}
	texts := splitAtSpaces(msg.Text, code)
	if len(texts) > maxTextParts {
		return nil, fmt.Errorf("the text needs more than %d SMS in this modem's text mode; shorten it", maxTextParts)
	}
	var parts []at.Submission
	for _, text := range texts {
		msg.Text = text
		part, err := t.encodePart(msg, code)
		if err != nil {
			return nil, err
		}
		parts = append(parts, part)
	}
	return parts, nil
}

// encodePart encodes a message that fits one SMS. A text is typed as it is only if it can neither end the
// message nor be misread, and otherwise in hexadecimal.
func (t *textMode) encodePart(msg sms.Message, code coding) (at.Submission, error) {
	signs := sharedSigns
	if !t.hex {
		signs += "\n"
	}
	if !t.hex && t.plain == charsetIRA {
		signs += asciiSigns
	}
	typeable := code == codingGSM7 && !t.onlyHex() && hasOnly(msg.Text, signs)
	literal := typeable && !at.ImitatesModem(msg.Text)
	switch {
	case !t.hex && !typeable:
		return at.Submission{}, errNoUnicode
	case !t.hex && !literal:
		return at.Submission{}, errImitation
	}

	part := at.Submission{Setup: []string{useTextMode}, Argument: quoteNumber(msg.To, !literal), Body: msg.Text, Literal: literal}
	set := t.plain
	if !literal {
		set, part.Body = charsetUCS2, toUCS2(msg.Text)
	}
	if set != "" {
		part.Setup = append(part.Setup, useCharset(set))
	}
	if t.parameters {
		part.Setup = append(part.Setup, useParameters(msg, code))
	}
	return part, nil
}

// hasOnly reports whether a text has only ASCII letters, digits and the given signs.
func hasOnly(text, signs string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool {
		return r > unicode.MaxASCII || !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune(signs, r)
	})
}

// splitAtSpaces divides a text into pieces that each fit one SMS. It cuts after a space if there is one, so that
// an OTP or an amount stays whole.
func splitAtSpaces(text string, code coding) (pieces []string) {
	for text != "" {
		end := code.fitting(text)
		if space := strings.LastIndexAny(text[:end], " \n"); end < len(text) && space > 0 {
			end = space + 1
		}
		pieces, text = append(pieces, text[:end]), text[end:]
	}
	return pieces
}

// fitting returns how many bytes at the start of a text fit one SMS.
func (c coding) fitting(text string) int {
	const septetsPerSMS, unitsPerSMS = 160, 70
	var septets, units int
	for i, r := range text {
		encoded, _ := sms.ToGSM7(string(r))
		septets += len(encoded)
		units += utf16.RuneLen(r)
		if c == codingGSM7 && septets > septetsPerSMS || c == codingUCS2 && units > unitsPerSMS {
			return i
		}
	}
	return len(text)
}

func useCharset(name charset) string { return fmt.Sprintf("AT+CSCS=%q", name) }

// useParameters returns the command that sets what a PDU's header would: the report request, validity and coding.
func useParameters(msg sms.Message, code coding) string {
	const submitWithValidity, wantReport = 0x11, 0x20
	first := submitWithValidity
	if msg.WantReport {
		first |= wantReport
	}
	return fmt.Sprintf("AT+CSMP=%d,%d,0,%d", first, sms.ValidityOctet(msg.Validity), code)
}

func quoteNumber(number sms.Number, inUCS2 bool) string {
	if inUCS2 {
		return `"` + toUCS2(number.String()) + `"`
	}
	return `"` + number.String() + `"`
}

func toUCS2(text string) string {
	var digits strings.Builder
	for _, unit := range utf16.Encode([]rune(text)) {
		fmt.Fprintf(&digits, "%04X", unit)
	}
	return digits.String()
}

var ucs2Number = regexp.MustCompile(`^(?i)(002B)?(003[0-9]){3,}$`)

// numberFromUCS2 decodes a phone number that the modem shows in UCS-2. It returns any other text unchanged.
func numberFromUCS2(text string) string {
	if !ucs2Number.MatchString(text) {
		return text
	}
	wide, _ := hex.DecodeString(text) // the pattern allows only hexadecimal
	return strings.ReplaceAll(string(wide), "\x00", "")
}
