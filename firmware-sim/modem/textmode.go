package modem

import (
	"encoding/hex"
	"fmt"
	"slices"
	"strings"
	"time"

	"golang.org/x/text/encoding/unicode"

	"trigate/device/sms"
)

// This file implements text mode (TS 27.005 section 3) and the character sets (TS 27.007 5.5).

const (
	charsetIRA  = "IRA"
	charsetGSM  = "GSM"
	charsetUCS2 = "UCS2"
)

var ucs2 = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)

func toUCS2(text string) string {
	wide, _ := ucs2.NewEncoder().String(text) // every character has a UTF-16 form
	return fmt.Sprintf("%X", wide)
}

func fromUCS2(typed string) (string, bool) {
	wide, err := hex.DecodeString(typed)
	text, _ := ucs2.NewDecoder().Bytes(wide) // a lone surrogate becomes U+FFFD
	return string(text), err == nil && len(wide)%2 == 0
}

// messageFormat implements +CMGF.
func (f *firmware) messageFormat(c command) result {
	if f.faults.triggers(SlowStart) {
		return errSyntax
	}
	if c.form == read {
		return f.answer(c, "%d", bit(f.textMode))
	}
	mode, valid := c.number(0, 1)
	if !valid || mode == 0 && f.faults.triggers(TextOnly) {
		return cmsNotSupported
	}
	f.textMode = mode == 1 || f.faults.triggers(StuckTextMode)
	return ok
}

// lacksPDUMode reports whether the modem starts in text mode, because it has no other.
func (f *firmware) lacksPDUMode() bool {
	return f.faults.isCertain(TextOnly) || f.faults.isCertain(StuckTextMode)
}

// characterSet implements +CSCS.
func (f *firmware) characterSet(c command) result {
	if c.form == read {
		return f.answer(c, "%q", f.charset)
	}
	name := strings.ToUpper(c.args[0])
	if !slices.Contains([]string{charsetIRA, charsetGSM, charsetUCS2}, name) || name == charsetUCS2 && f.faults.triggers(NoUCS2) {
		return cmeNotSupported
	}
	f.charset = name
	return ok
}

// textParameters implements +CSMP.
func (f *firmware) textParameters(c command) result {
	if f.faults.triggers(NoTextParameters) {
		return f.unknown()
	}
	chosen := f.textOptions
	if c.form == read {
		return f.answer(c, "%d,%d,%d,%d", chosen[0], chosen[1], chosen[2], chosen[3])
	}
	if !c.numbers(chosen[:], 255, 255, 255, 255) {
		return cmsBadText
	}
	f.textOptions = chosen
	return ok
}

// readNumber parses an address argument and its optional type. As on real modems, a
// plain number is understood under UCS2 too.
func (f *firmware) readNumber(c command, at int) (sms.Number, bool) {
	text := c.args[at]
	if decoded, isHex := fromUCS2(text); f.charset == charsetUCS2 && isHex && strings.HasPrefix(text, "00") {
		text = decoded
	}
	if kind, _ := c.number(at+1, 255); kind == internationalType && !strings.HasPrefix(text, "+") {
		text = "+" + text
	}
	number, err := sms.ParseNumber(text)
	return number, err == nil
}

const unknownType, internationalType = 129, 145

func numberType(number string) int {
	if strings.HasPrefix(number, "+") {
		return internationalType
	}
	return unknownType
}

func (f *firmware) formatNumber(number string) string {
	if f.charset == charsetUCS2 {
		number = toUCS2(number)
	}
	return `"` + number + `"`
}

// formatText formats a text in the current character set. Text outside the GSM alphabet
// is shown in hexadecimal, as for a message that came in UCS-2.
func (f *firmware) formatText(text string) string {
	septets, isGSM := sms.ToGSM7(text)
	switch {
	case f.charset == charsetUCS2 || !isGSM:
		return toUCS2(text)
	case f.charset == charsetGSM:
		return string(septets)
	}
	return strings.Map(func(r rune) rune {
		if r > '~' {
			return '?'
		}
		return r
	}, text)
}

func formatTime(at time.Time) string { return at.UTC().Format(`"06/01/02,15:04:05+00"`) }

// textPDU converts a message typed in text mode to the PDU that PDU mode would have
// sent. It must fit in one part, as text mode cannot concatenate.
func (f *firmware) textPDU(to sms.Number, typed string) (sms.PDU, bool) {
	const (
		wantReport       = 0x20
		relativeValidity = 0x10
		validityMask     = 0x18
		wideCoding       = 0x08 // UCS-2
		codingMask       = 0x0C
		wideRoom         = 70 // UCS-2 characters in one part
	)
	first, period := f.textOptions[0], f.textOptions[1]
	wide := f.textOptions[3]&codingMask == wideCoding
	text := typed
	valid := !strings.ContainsFunc(typed, func(r rune) bool { return r > 0x7F })
	switch {
	case wide || f.charset == charsetUCS2:
		text, valid = fromUCS2(strings.ReplaceAll(typed, "\n", ""))
	case f.charset == charsetGSM || f.faults.triggers(RawText):
		text = sms.FromGSM7([]byte(typed))
	}
	if _, isGSM := sms.ToGSM7(text); !valid || !wide && !isGSM || wide && len(toUCS2(text)) > 4*wideRoom {
		return nil, false
	}
	message := sms.Message{To: to, Text: text, WantReport: first&wantReport != 0, Validity: sms.ValidityPeriod(0xFF)}
	if first&validityMask == relativeValidity {
		message.Validity = sms.ValidityPeriod(byte(period))
	}
	pdus, err := sms.Encode(message)
	if err != nil || len(pdus) > 1 {
		return nil, false
	}
	return pdus[0], true
}
