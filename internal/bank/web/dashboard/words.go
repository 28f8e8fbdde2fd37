package dashboard

import (
	"fmt"
	"html/template"
	"math"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"trigate/internal/bank/database"
	"trigate/internal/money"
	"trigate/internal/parse/plain"
	"trigate/internal/wire"
	"trigate/models/risk"
)

// names are the words for stored values that are not just those values, spaced out.
var names = map[string]string{
	"allow": "Allowed", "step_up": "Stepped up", "block": "Blocked", "sim_swap": "SIM swap", "sign_in": "Sign-in",
	"lookalike": "Lookalike face", "sign_in_refused": "Sign-in refused", "paid": "Transfer paid", "unknown": "Not known", "unused": "Not used", "cancelled": "Transfer cancelled",
	"payee_looked_up": "Payee's account looked up", "payee_suspended": "Payee sent back for approval", "correction_approved": "Correction confirmed",
	"face_closed": "Face check closed", "face_learned": "Face learned for a new network", "slow_face_set": "Face check made slower", "slow_face_cleared": "Face check at its usual pace",
}

// tones are the style sheet's classes for stored values.
var tones = map[string]string{
	"allow": "good", "clean": "good", "working": "good", "false_alarm": "good", "in_service": "good",
	"step_up": "caution", "unknown": "caution", "silent": "caution", "absent": "caution", "locked": "caution", "lookalike": "caution",
	"block": "bad", "blocked": "bad", "raised": "bad", "failing": "bad", "fraud": "bad", "cloned_passkey": "bad", "kiosk_slowed": "bad", "frozen": "bad",
	"paid": "good", "pending": "caution", "reversing": "caution", "under_enquiry": "bad", "face_closed": "caution", "face_tries_restored": "caution",
}

func word(value any) string {
	text := fmt.Sprint(value)
	if name, special := names[text]; special {
		return name
	}
	return capital(strings.ReplaceAll(text, "_", " "))
}

func capital(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	if size == 0 {
		return ""
	}
	return string(unicode.ToUpper(first)) + text[size:]
}

func sentence(message string) string { return capital(plain.Line(message)) + "." }

func position(p risk.Position) string {
	side := func(degrees float64, positive, negative string) string {
		if degrees < 0 {
			positive = negative
		}
		return fmt.Sprintf("%.2f°%s", math.Abs(degrees), positive)
	}
	return side(p.Latitude, "N", "S") + " " + side(p.Longitude, "E", "W")
}

// typedUsername returns a stored user name without the mark that an applicant's has.
func typedUsername(stored string) string {
	username, _ := database.CutApplicantMark(stored)
	return username
}

func isApplicant(storedUsername string) bool {
	_, marked := database.CutApplicantMark(storedUsername)
	return marked
}

func markEffect(d *shownDecision) string {
	if d.Amount == 0 {
		return ""
	}
	return "Fraud makes this payee and amount unfamiliar. A false alarm is learned as a habit. Neither moves any money."
}

// count groups digits as the bank's currency does.
func (o Options) count(n int64) string {
	return strings.TrimSuffix(strings.TrimPrefix(o.Currency.Format(money.Amount(n)*money.Unit), o.Currency.Prefix()), ".00")
}

func templateFunctions(o Options) template.FuncMap {
	return template.FuncMap{
		"word": word, "sentence": sentence, "position": position, "money": o.Currency.Format, "count": o.count, "markEffect": markEffect,
		"headline": headline, "chips": chips, "userName": typedUsername, "isApplicant": isApplicant,
		"tone":      func(value any) string { return tones[fmt.Sprint(value)] },
		"reason":    func(text string) string { return capital(plain.Line(text)) },
		"age":       wire.Age,
		"since":     func(at time.Time) string { return wire.Age(o.Now().Sub(at)) },
		"int64":     func(n int) int64 { return int64(n) },
		"maxReason": func() int { return MaxReason },
		"when": func(at time.Time) string {
			if at = at.In(o.Zone); at.Year() != o.Now().In(o.Zone).Year() {
				return at.Format("2 Jan 2006 15:04")
			}
			return at.Format("2 Jan 15:04")
		},
		"exactly": func(at time.Time) string { return at.In(o.Zone).Format("2 Jan 2006 15:04:05 MST") },
	}
}
