package auth

import "trigate/internal/wire"

// Factor is something that a customer can get wrong, and that has a count of wrong tries.
type Factor string

// The factors. The two OTPs share one allowance of tries.
const (
	Password  Factor = "password"
	FirstOTP  Factor = "first_code"
	SecondOTP Factor = "second_code"
	Face      Factor = "face"
	Answer    Factor = "answer"
)

// Tries is how many wrong tries at one factor lock a customer.
const Tries = 3

// Failures is a customer's wrong tries since each factor was last right.
type Failures struct{ Password, FirstOTP, SecondOTP, Face, Answer int }

// Left returns how many tries a factor has left.
func (f Failures) Left(factor Factor) int {
	if factor == FirstOTP || factor == SecondOTP {
		return Tries - f.FirstOTP - f.SecondOTP
	}
	count, _ := f.count(factor)
	return Tries - *count
}

// Locked reports whether any factor has run out. Only staff or a recovery can undo that.
func (f Failures) Locked() bool {
	return min(f.Left(Password), f.Left(FirstOTP), f.Left(Face), f.Left(Answer)) <= 0
}

// After counts one try, and returns the refusal if the try does not pass.
//
// A right first OTP leaves the second OTP's failures standing: otherwise each
// new transfer would buy fresh guesses at it. A right second OTP clears both.
func (f Failures) After(factor Factor, right bool) (Failures, *wire.Problem) {
	if f.Locked() {
		return f, wire.Refuse(wire.Locked)
	}
	count, cause := f.count(factor)
	if right {
		*count = 0
		if factor == SecondOTP {
			f.FirstOTP = 0
		}
		return f, nil
	}
	*count++
	if f.Locked() {
		return f, wire.Refuse(wire.Locked)
	}
	refusal := wire.Refuse(cause)
	refusal.TriesLeft = f.Left(factor)
	return f, refusal
}

func (f *Failures) count(factor Factor) (*int, wire.Cause) {
	switch factor {
	case Password:
		return &f.Password, wire.WrongPassword
	case FirstOTP:
		return &f.FirstOTP, wire.WrongOTP
	case SecondOTP:
		return &f.SecondOTP, wire.WrongOTP
	case Face:
		return &f.Face, wire.WrongFace
	case Answer:
		return &f.Answer, wire.WrongAnswer
	}
	panic("unknown factor " + factor)
}
