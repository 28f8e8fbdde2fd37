package session

import (
	"unicode/utf8"

	"trigate/internal/bank/input"
	"trigate/internal/parse/plain"
	"trigate/internal/wire"
)

// readRemark reads the note on a transfer, which may be empty.
func readRemark(typed string) (string, error) {
	remark := plain.Tidy(typed)
	if plain.Line(remark) != remark {
		return "", wire.Invalid("the note holds a control character; use plain text on one line")
	}
	// It is measured as the kiosk measures it, before normalising can lengthen it.
	if utf8.RuneCountInString(remark) > wire.MaxRemark {
		return "", wire.Invalid("the note is too long; use at most %d characters", wire.MaxRemark)
	}
	return input.Tidy(remark), nil
}
