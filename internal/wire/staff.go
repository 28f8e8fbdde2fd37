package wire

import "time"

// Role is what a member of staff may do.
type Role string

// The roles.
const (
	// Operator works the console.
	Operator Role = "operator"
	// Supervisor is an Operator and an Analyst, who can also be the checker and lift a freeze.
	Supervisor Role = "supervisor"
	// Analyst works the dashboard, and cannot sign in at a console.
	Analyst Role = "analyst"
)

// StaffSignIn is a request to begin a staff session. Code is the TOTP from the authenticator app.
type StaffSignIn struct {
	Username string `json:"username"`
	Password Secret `json:"password"`
	Code     Secret `json:"code"`
}

// StaffSession is a member of staff, signed in at one kiosk.
type StaffSession struct {
	// Token is set by PostStaffSession only.
	Token    Secret `json:"token,omitempty"`
	Username string `json:"username"`
	Name     string `json:"name"`
	Role     Role   `json:"role"`
}

// Search is part of a name or user name, a whole mobile or account number, or a payment's reference.
type Search struct {
	Text string `json:"text"`
}

// Found is the first few customers that fit a Search.
type Found struct {
	Customers []Summary `json:"customers"`
	More      bool      `json:"more"`
	// Payments are the latest that have the text as their reference, RRN or payee's account.
	Payments []PaymentRecord `json:"payments,omitempty"`
}

// Summary is enough of a customer's details to tell them from another.
type Summary struct {
	ID            CustomerID `json:"id"`
	Username      string     `json:"username"`
	Name          string     `json:"name"`
	AccountEnding string     `json:"account_ending"`
	MobileEnding  string     `json:"mobile_ending"`
}

// CustomerRef names the customer that staff act on.
type CustomerRef struct {
	Customer CustomerID `json:"customer"`
}

// Record is what the console shows of a customer. It has no balance.
type Record struct {
	Summary
	// Enrolled is false until the customer has chosen a password.
	Enrolled         bool `json:"enrolled"`
	Locked           bool `json:"locked"`
	Frozen           bool `json:"frozen"`
	PasswordReplaced bool `json:"password_replaced"`
	HasQuestion      bool `json:"has_question"`
	Passkeys         int  `json:"passkeys"`
	// FaceBranch is the branch that keeps the customer's face. It is empty if they have none.
	FaceBranch string `json:"face_branch,omitempty"`
	// FaceTries is set if they have a face.
	FaceTries *FaceTries `json:"face_tries,omitempty"`
	SlowFace  bool       `json:"slow_face,omitempty"`
	// WrongTries says in words which factors have wrong tries against them, such as "3 wrong passwords".
	WrongTries string `json:"wrong_tries,omitempty"`
	// OutOfOTPs says that the customer has had nearly all of this hour's OTPs.
	OutOfOTPs bool `json:"out_of_codes,omitempty"`
	// Payments is the latest that they made, newest first.
	Payments []PaymentRecord `json:"payments,omitempty"`
	// CoolingUntil is set during a cooling period, and is in the bank's time zone.
	CoolingUntil time.Time `json:"cooling_until,omitzero"`
	// Open is an enrolment that waits for its face or for a checker.
	Open   *Enrolment    `json:"open,omitempty"`
	Payees []PayeeRecord `json:"payees,omitempty"`
	// Events is the last few audit entries, newest first.
	Events []AuditEntry `json:"events"`
}

// FaceTries is a customer's allowance of tries at the face check.
type FaceTries struct {
	// Spent counts the checks begun without a match. The face route is closed if Left is zero.
	Spent int `json:"spent"`
	Left  int `json:"left"`
	// Restorable says that an unlock would give the spent tries back.
	Restorable bool `json:"restorable"`
}

// Closed reports whether the customer has a face and no try left at it. A nil FaceTries stands for no face.
func (t *FaceTries) Closed() bool { return t != nil && t.Left == 0 }

// FacePace gives a customer the slower face check, or takes it away.
type FacePace struct {
	Customer CustomerID `json:"customer"`
	Slow     bool       `json:"slow"`
}

// AuditEntry is an audit entry, in the bank's time zone.
type AuditEntry struct {
	At    time.Time `json:"at"`
	Event string    `json:"event"`
}

// MaxWaiting is the longest that each list of a Waiting can be.
const MaxWaiting = 50

// Waiting lists the oldest payees, enrolments and payments that staff have yet to decide.
type Waiting struct {
	Payees []PayeeRecord `json:"payees"`
	// Enrolments are those of the kiosk's branch that need a checker.
	Enrolments []Enrolment `json:"enrolments"`
	// Payments are those that are unsettled, or have a proposal that waits for its checker.
	Payments []PaymentRecord `json:"payments,omitempty"`
}

// Done is the reply that says nothing more.
type Done struct{}
