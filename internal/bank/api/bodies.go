package api

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"unicode/utf8"

	"trigate/internal/bank/database"
	"trigate/internal/bank/rates"
	"trigate/internal/bank/secrets"
	"trigate/internal/wire"
)

// bodySize returns the most bytes of a request's body that will be kept. It is zero for one that says it is over the limit.
func bodySize(r *http.Request, limitKiB int64) int64 {
	switch {
	case r.ContentLength > limitKiB<<10:
		return 0
	case r.ContentLength < 0: // sent in chunks
		return limitKiB << 10
	}
	return r.ContentLength
}

// readBody reads a body into a buffer that never has to grow.
func readBody(w http.ResponseWriter, r *http.Request, limitKiB int64) ([]byte, error) {
	body := bytes.NewBuffer(make([]byte, 0, bodySize(r, limitKiB)+bytes.MinRead))
	var into io.Writer = body
	if r.ContentLength > limitKiB<<10 {
		into = io.Discard // it is still read, since a caller who is cut off while sending may not see the refusal
	}
	if _, err := io.Copy(into, http.MaxBytesReader(w, r.Body, limitKiB<<10)); err != nil {
		return nil, wire.Invalid("the body was cut short or is over %d KiB", limitKiB)
	}
	return body.Bytes(), nil
}

// decode takes one JSON object with known fields. The parser's own message is
// dropped, because it can quote a secret.
func decode[Body any](text []byte) (Body, error) {
	var none Body
	malformed := wire.Invalid("the body must be one JSON object in UTF-8, with only this route's fields")
	if !utf8.Valid(text) || !json.Valid(text) {
		return none, malformed
	}
	if err := checkBounds(text); err != nil {
		return none, err
	}
	var body *Body
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(&body)
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && wrong.Field != "" {
		return none, wire.Invalid("the field %s is of the wrong type; see openapi.yaml", wrong.Field)
	}
	if err != nil || body == nil {
		return none, malformed
	}
	return *body, nil
}

func writeJSON(w http.ResponseWriter, status int, body any) error {
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("Cache-Control", "no-store")
	w.WriteHeader(status)
	return json.NewEncoder(w).Encode(body)
}

// publicProblem returns as much of an error as a caller may learn.
func publicProblem(err error) *wire.Problem {
	if problem, ok := errors.AsType[*wire.Problem](err); ok {
		return problem
	}
	for _, temporary := range []error{secrets.ErrBusy, rates.ErrNoTurn, database.ErrBusy, context.DeadlineExceeded, context.Canceled} {
		if errors.Is(err, temporary) {
			return wire.Refuse(wire.Busy)
		}
	}
	return wire.Refuse(wire.Internal)
}

func statusOf(cause wire.Cause) int {
	switch cause {
	case wire.BadRequest, wire.MalformedOTP:
		return http.StatusBadRequest
	case wire.NoSession, wire.NoStaffSession, wire.LinkSpent:
		return http.StatusUnauthorized
	case wire.WrongPassword, wire.WrongOTP, wire.WrongFace, wire.WrongAnswer, wire.Locked, wire.Declined, wire.PasswordReplaced,
		wire.UnknownKiosk, wire.UnknownChannel, wire.UnknownInvitation, wire.WrongStaffSignIn, wire.StaffLocked, wire.WrongRole, wire.SamePerson,
		wire.WrongNumber, wire.WrongPasskey:
		return http.StatusForbidden
	case wire.UnknownCustomer, wire.UnknownAssessment, wire.UnknownEnrolment, wire.UnknownPayment:
		return http.StatusNotFound
	case wire.ResendTooSoon, wire.NoMoreResends, wire.TooManyOTPs, wire.FacePaused, wire.TooManyRequests, wire.TooManyEnrolments, wire.TooManyPayeeRequests,
		wire.KioskSlowed:
		return http.StatusTooManyRequests
	case wire.Internal:
		return http.StatusInternalServerError
	case wire.Busy, wire.CoreAway:
		return http.StatusServiceUnavailable
	default:
		return http.StatusConflict
	}
}
