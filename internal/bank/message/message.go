// Package message renders the bank's messages to customers from the templates in its
// settings. No field holds a balance, or more of an account number than tells a customer's
// payees apart, so no template can reveal one.
package message

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"trigate/internal/parse/plain"
	"trigate/internal/wire"
)

// Kind is a type of message. Its value is the template's key in the settings.
type Kind string

// The kinds of message. Call is the OTP message for a voice call, Desk and Lookalike
// go to the bank's own staff, and Subject is the subject line of every mail.
const (
	OTP               Kind = "code"
	Call              Kind = "call"
	Paid              Kind = "paid"
	NotPaid           Kind = "not_paid"
	Locked            Kind = "locked"
	RecoveryOTP       Kind = "recovery_code"
	Recovered         Kind = "recovered"
	ReviewPasskeys    Kind = "review_passkeys"
	PayeeAdded        Kind = "payee_added"
	PayeeOTP          Kind = "payee_code"
	PayeeApproved     Kind = "payee_approved"
	PayeeDeclined     Kind = "payee_declined"
	PayeeRemoved      Kind = "payee_removed"
	Checking          Kind = "checking"
	Reversed          Kind = "reversed"
	Credited          Kind = "credited"
	CreditReversed    Kind = "credit_reversed"
	Blocked           Kind = "blocked"
	SIMSwapped        Kind = "sim_swapped"
	EmailChanged      Kind = "email_changed"
	DetailsChanged    Kind = "details_changed"
	AccountClosed     Kind = "account_closed"
	AccountReopened   Kind = "account_reopened"
	MobileChanged     Kind = "mobile_changed"
	PasswordReplaced  Kind = "password_replaced"
	PasswordChosen    Kind = "password_chosen"
	TemporaryPassword Kind = "replacement"
	PasswordOTP       Kind = "renewal_code"
	EnrolmentOTP      Kind = "enrolment_code"
	FaceEnrolled      Kind = "face_enrolled"
	FaceErased        Kind = "face_erased"
	FaceClosed        Kind = "face_closed"
	FaceTriesRestored Kind = "face_tries_restored"
	Unlocked          Kind = "unlocked"
	QuestionChanged   Kind = "question_changed"
	PasskeyOTP        Kind = "passkey_code"
	PasskeyAdded      Kind = "passkey_added"
	PasskeyRemoved    Kind = "passkey_removed"
	PasskeyCloned     Kind = "passkey_cloned"
	Lookalike         Kind = "lookalike"
	FraudDesk         Kind = "desk"
	Test              Kind = "test"
	Subject           Kind = "subject"
)

// Field is a placeholder, which a template writes in braces.
type Field string

// The fields. Every kind has Bank, Help and Time.
const (
	Bank    Field = "bank"
	Help    Field = "help"
	Time    Field = "time"
	Secret  Field = "code"
	Amount  Field = "amount"
	Account Field = "account" // the end of the account that is paid
	Payee   Field = "payee"   // the other party's name, which in a credit is the payer's
	Ref     Field = "ref"
	From    Field = "from" // when a payee can first be paid
	// Language chooses the template, and cannot be used in one.
	Language Field = "language"
	// Customer and Reason are for the bank's own staff only.
	Customer Field = "customer"
	Reason   Field = "reason"
)

// Values holds the value of each field. It can hold an OTP, so never log it.
type Values map[Field]string

// Fields returns the fields that a message to a customer can use.
func Fields() []Field { return []Field{Bank, Help, Time, Secret, Amount, Account, Payee, Ref, From} }

// kinds describes each kind: its default template, the fields that a template needs
// and may use, and whether it is a notification.
//
// An OTP message must name what it approves (PSD2's dynamic linking). The defaults
// put the facts that the bank has verified before the payee's name, which anyone
// with the password can choose.
var kinds = map[Kind]struct {
	text         string
	needs, may   []Field
	notification bool
}{
	OTP: {"{code} is your code to send {amount} to account ending {account} ({payee}). Never share it, even with staff. {bank}",
		[]Field{Secret, Amount, Account}, []Field{Payee, Ref}, false},
	Call: {"This is {bank}. Never share this code, even with staff. To send {amount} to the account ending {account}, your code is {code}.",
		[]Field{Secret, Amount, Account}, []Field{Payee, Ref}, false},
	Paid:           {"Your {amount} to account ending {account} ({payee}) was sent. Ref {ref}. {bank}", nil, []Field{Amount, Account, Payee, Ref}, true},
	NotPaid:        {"Your {amount} to account ending {account} ({payee}) was NOT sent. Ref {ref}. {bank}", nil, []Field{Amount, Account, Payee, Ref}, true},
	Locked:         {"Your kiosk sign-in was locked after wrong tries at {time}. To unlock it, see our staff with proof of identity. {bank}", nil, nil, true},
	RecoveryOTP:    {"{code} is your code to unlock your kiosk sign-in. Type it in yourself, and only if you are at our kiosk now. {bank}", []Field{Secret}, nil, false},
	Recovered:      {"Your kiosk sign-in was unlocked with a code and a face check at {time}. If that was not you, tell us at once. {bank}", nil, nil, true},
	ReviewPasskeys: {"Your sign-in was changed at {time}. Your passkeys still work: check them at our kiosk, and remove any that is not yours. {bank}", nil, nil, true},
	PayeeAdded: {"Account ending {account} ({payee}) was added to your payees. If that was not you, tell us at once. {bank}",
		nil, []Field{Account, Payee}, true},
	PayeeOTP: {"{code} is your code to add account ending {account} ({payee}) to your payees. Never share it, even with staff. {bank}",
		[]Field{Secret, Account}, []Field{Payee}, false},
	PayeeApproved:    {"You can pay account ending {account} ({payee}) from {from}. If you did not add it, tell us at once. {bank}", nil, []Field{Account, Payee, From}, true},
	PayeeDeclined:    {"We did not approve account ending {account} ({payee}) as your payee. Our staff can help. {bank}", nil, []Field{Account, Payee}, true},
	PayeeRemoved:     {"Account ending {account} ({payee}) was removed from your payees. If you did not ask for that, tell us. {bank}", nil, []Field{Account, Payee}, true},
	Checking:         {"Your {amount} to account ending {account} ({payee}) is being checked. Do not send it again. Ref {ref}. {bank}", nil, []Field{Amount, Account, Payee, Ref}, true},
	Reversed:         {"Your {amount} to account ending {account} ({payee}) was reversed, and is back in your account. Ref {ref}. {bank}", nil, []Field{Amount, Account, Payee, Ref}, true},
	Credited:         {"Your account ending {account} received {amount} from {payee}. Ref {ref}. {bank}", nil, []Field{Amount, Account, Payee, Ref}, true},
	CreditReversed:   {"The {amount} that {payee} sent to your account ending {account} was reversed. Ref {ref}. {bank}", nil, []Field{Amount, Account, Payee, Ref}, true},
	Blocked:          {"We stopped an attempt to use your account at {time}. No money has moved. If it was not you, tell us at once. {bank}", nil, nil, true},
	SIMSwapped:       {"The SIM card for your mobile number was changed recently. If that was not you, tell us and your phone company at once. {bank}", nil, nil, true},
	EmailChanged:     {"Your mail address was changed in our records at {time}. If you did not ask for that, tell us at once. {bank}", nil, nil, true},
	DetailsChanged:   {"Your details were changed in our records at {time}. If you did not ask for that, tell us at once. {bank}", nil, nil, true},
	AccountClosed:    {"Your account was closed at {time}. If you did not ask for that, tell us at once. {bank}", nil, nil, true},
	AccountReopened:  {"Your account was opened again at {time}. If you did not ask for that, tell us at once. {bank}", nil, nil, true},
	MobileChanged:    {"Your mobile number was changed in our records at {time}. If you did not ask for that, tell us at once. {bank}", nil, nil, true},
	PasswordReplaced: {"Your kiosk password was stopped at {time}, and we are sending you another. If you did not expect that, tell us at once. {bank}", nil, nil, true},
	PasswordChosen:   {"A new kiosk password was chosen for you at {time}. If that was not you, tell us at once. {bank}", nil, nil, true},
	TemporaryPassword: {"Your old kiosk password was stopped. Sign in once with {code} and choose a new one. Never share it, even with staff. {bank}",
		[]Field{Secret}, nil, false},
	PasswordOTP:  {"{code} is your code to choose a new kiosk password. Never share it, even with staff. {bank}", []Field{Secret}, nil, false},
	EnrolmentOTP: {"{code} is your code to confirm this number at our branch. Type it in yourself, and only if you are there now. {bank}", []Field{Secret}, nil, false},
	FaceEnrolled: {"A face was enrolled for your account at {time}. If that was not you, tell us at once. {bank}", nil, nil, true},
	FaceErased:   {"Your face data was erased at {time}. If you did not ask for that, tell us at once. {bank}", nil, nil, true},
	FaceClosed:   {"Your face check was closed at {time} after too many tries. Our staff can open it. If that was not you, tell us at once. {bank}", nil, nil, true},
	FaceTriesRestored: {"Our staff gave back your tries at the face check at {time}. If you did not ask for that, tell us at once. {bank}",
		nil, nil, true},
	Unlocked:        {"Our staff unlocked your kiosk sign-in at {time}, after wrong tries. If you did not ask for that, tell us at once. {bank}", nil, nil, true},
	QuestionChanged: {"Your secret question was changed at {time}. If that was not you, tell us at once. {bank}", nil, nil, true},
	PasskeyOTP:      {"{code} is your code to add a passkey to your account. Never share it, even with staff. {bank}", []Field{Secret}, nil, false},
	PasskeyAdded:    {"A passkey was added to your account at {time}. If that was not you, tell us at once. {bank}", nil, nil, true},
	PasskeyRemoved:  {"A passkey was removed from your account at {time}. If you did not ask for that, tell us at once. {bank}", nil, nil, true},
	PasskeyCloned:   {"One of your passkeys seems to have been copied, so we removed it at {time}. Check your transfers, and tell us at once. {bank}", nil, nil, true},
	Lookalike:       {"The face enrolled for the customer {customer} at {time} waits for a second person, as {reason}. Enrolment {ref}.", nil, []Field{Customer, Reason, Ref}, false},
	FraudDesk:       {"The risk engine blocked an attempt on the customer {customer} at {time}, with {reason}. Decision {ref}.", nil, []Field{Customer, Reason, Ref}, false},
	Test:            {"This is a test of our messages. You need do nothing. {bank}", nil, nil, false},
	Subject:         {"A message from {bank}", nil, nil, false},
}

// Known reports whether there is such a kind.
func (k Kind) Known() bool { return kinds[k].text != "" }

// IsNotification reports whether the kind is a notification, whose channels the
// bank's settings choose.
func (k Kind) IsNotification() bool { return kinds[k].notification }

// Templates maps each kind to its template. It is the [messages] table of the settings.
type Templates map[Kind]string

// Defaults returns the built-in English template of every kind.
func Defaults() Templates {
	all := Templates{}
	for kind, about := range kinds {
		all[kind] = about.text
	}
	return all
}

// maxTemplate is the longest template, in characters. With its values, it fits in
// ten SMS parts in any script.
const maxTemplate = 400

var placeholder = regexp.MustCompile(`\{[^{}]*\}`)

// Check validates the templates, and reports every fault.
func (t Templates) Check() error { return t.checkAs("messages") }

func (t Templates) checkAs(table string) (err error) {
	for _, kind := range slices.Sorted(maps.Keys(t)) {
		if fault := t.check(kind); fault != nil {
			err = errors.Join(err, fmt.Errorf("%s.%s %w", table, plain.Line(string(kind)), fault))
		}
	}
	return err
}

func (t Templates) check(kind Kind) error {
	text, about := t[kind], kinds[kind]
	allowed := slices.Concat(about.needs, about.may, []Field{Bank, Help, Time})
	switch {
	case !kind.Known():
		return fmt.Errorf("is no message; the messages are %v", slices.Sorted(maps.Keys(kinds)))
	case strings.TrimSpace(text) == "" || utf8.RuneCountInString(text) > maxTemplate || plain.Line(text) != text:
		return fmt.Errorf("must be one line of 1 to %d characters", maxTemplate)
	case strings.ContainsAny(placeholder.ReplaceAllString(text, ""), "{}"):
		return errors.New("has a brace without its pair; write a field as {bank}")
	}
	used := placeholder.FindAllString(text, -1)
	for _, written := range used {
		if !slices.Contains(allowed, fieldIn(written)) {
			return fmt.Errorf("cannot use %s; its fields are %v", written, allowed)
		}
	}
	for _, field := range about.needs {
		if !slices.Contains(used, "{"+string(field)+"}") {
			return fmt.Errorf("must hold {%s}, so that the customer sees what they approve", field)
		}
	}
	return nil
}

func fieldIn(written string) Field { return Field(strings.Trim(written, "{}")) }

const (
	// A payee's name is cut to keep a message in one part, within these bounds.
	shortestName, longestName = 8, 24
	// smsSeptets is the room in one GSM-7 message, where each of wideInSMS takes two.
	smsSeptets = 160
	wideInSMS  = `^{}\[~]|€`
)

// Render renders the template of a kind. It also returns the values as they appear in
// the text, for gateways that fill in a registered template themselves.
func (t Templates) Render(kind Kind, given Values) (wire.Secret, Values) {
	values := maps.Clone(given)
	values[Bank], values[Payee] = unaccented(given[Bank]), ""
	room := smsSeptets
	for _, r := range t.fill(kind, values) {
		room--
		if strings.ContainsRune(wideInSMS, r) {
			room--
		}
	}
	values[Payee] = sanitiseName(given[Payee], min(max(room, shortestName), longestName))
	// A registered template matches only if no value is empty.
	if values[Payee] == "" {
		values[Payee] = "-"
	}
	return wire.Secret(t.fill(kind, values)), values
}

// RenderVoice renders a template for text-to-speech. It separates the characters of the
// OTP, account and reference, so that they are read one at a time.
func (t Templates) RenderVoice(kind Kind, given Values) wire.Secret {
	_, values := t.Render(kind, given)
	for _, field := range []Field{Secret, Account, Ref} {
		values[field] = strings.Join(strings.Split(values[field], ""), ", ")
	}
	return wire.Secret(t.fill(kind, values))
}

// fill replaces each placeholder with its value. It makes one pass, so braces in a value stay text.
func (t Templates) fill(kind Kind, values Values) string {
	return placeholder.ReplaceAllStringFunc(t[kind], func(written string) string { return values[fieldIn(written)] })
}
