// Package wire is the contract between kiosk and bank: routes, JSON bodies and
// refusals. Waits are sent as durations, so the two clocks need not agree.
package wire

// Route is a method and path in the form that http.ServeMux takes.
type Route string

// These routes need no certificate. On every route, a refusal is a Problem.
const (
	// GetAlive returns Done while the program runs.
	GetAlive Route = "GET /healthz"
	// GetReady returns Done while the database answers too.
	GetReady Route = "GET /readyz"
	// PostJoin takes a Join and returns a Membership. The same key can repeat it.
	PostJoin Route = "POST /v1/join"
)

// These routes need a kiosk's client certificate.
const (
	// GetBank returns a Bank.
	GetBank Route = "GET /v1/bank"
	// PostSignIn takes a SignIn and returns a Reply that carries the session's token.
	PostSignIn Route = "POST /v1/visits"
	// PostRecovery takes a Recovery and returns a RecoveryOTP, in place of the kiosk's earlier one.
	PostRecovery Route = "POST /v1/recovery"
	// PostRecoveryOTP takes a RecoveryEntry, and returns a Reply at StepFace that carries the session's token.
	PostRecoveryOTP Route = "POST /v1/recovery/code"
	// PostStatusEnquiry takes a StatusEnquiry and returns a TransferStatus, or BeingChecked. It needs no session.
	PostStatusEnquiry Route = "POST /v1/settlements"
	// PostNextNotification returns a Notification: the next one for this kiosk's modem, if any.
	PostNextNotification Route = "POST /v1/alerts/next"
	// PostNotificationDelivery takes a DeliveryReport on one, and returns an empty Notification.
	PostNotificationDelivery Route = "POST /v1/alerts/delivery"
	// PostCertificate returns a Membership with a fresh certificate for the same key.
	PostCertificate Route = "POST /v1/kiosk/certificate"
	// PostTrust takes a Trust and returns CAs.
	PostTrust Route = "POST /v1/kiosk/trust"
	// PostSync takes a Sync and returns Changes.
	PostSync Route = "POST /v1/kiosk/sync"
	// PostReturns takes Returns and returns Voided.
	PostReturns Route = "POST /v1/kiosk/returns"
	// PostEvents takes Events and returns Done.
	PostEvents Route = "POST /v1/kiosk/events"
	// PostEnrolledFace takes an EnrolledFace and returns an Enrolment. Repeating it changes nothing.
	PostEnrolledFace Route = "POST /v1/kiosk/faces"
	// PostTouchFree returns the Handoff that the welcome screen should show. Ask every second.
	PostTouchFree Route = "POST /v1/touchfree"
	// DeleteTouchFree voids the kiosk's QR codes and stops their phones. It returns Done.
	DeleteTouchFree Route = "DELETE /v1/touchfree"
	// PostTouchFreeSession takes a TouchFree, and returns a Reply at StepFace that carries the session's token.
	PostTouchFreeSession Route = "POST /v1/touchfree/visit"
	// PostStaffSession takes a StaffSignIn and returns a StaffSession that carries its token.
	PostStaffSession Route = "POST /v1/shifts"
)

// These routes also need "Authorization: Bearer TOKEN" for a session begun at the
// same kiosk. Each but GetTemplate and GetStatement returns a Reply.
const (
	// GetSession changes nothing, but counts as activity.
	GetSession Route = "GET /v1/visit"
	// DeleteSession ends the session and cancels its open transfer.
	DeleteSession Route = "DELETE /v1/visit"
	// PostPayee takes a NewPayee and adds them with no OTP, at StepAccount or StepPaid. A bank can close it.
	PostPayee Route = "POST /v1/visit/payees"
	// GetPayees returns a PayeeList, at StepAccount or StepPaid. It alone does not count as activity in the session.
	GetPayees Route = "GET /v1/visit/payees"
	// PostPayeeLookUp takes a NewPayee, at StepAccount or StepPaid, and sets Session.NewPayee.
	PostPayeeLookUp Route = "POST /v1/visit/payees/lookup"
	// PostPayeeConfirmation issues the OTP that adds Session.NewPayee.
	PostPayeeConfirmation Route = "POST /v1/visit/payees/confirmation"
	// PostPayeeRemoval takes a PayeeRef, at StepAccount or StepPaid.
	PostPayeeRemoval Route = "POST /v1/visit/payees/removal"
	// GetStatement returns a Statement, at StepAccount or StepPaid.
	GetStatement Route = "GET /v1/visit/statement"
	// PostTransfer takes a NewTransfer, unless a credential or a payee is being changed. It cancels the session's open
	// transfer with all its proofs, and issues the first OTP unless the bank waives it.
	PostTransfer Route = "POST /v1/visit/transfer"
	// DeleteTransfer cancels the open transfer, if any, and returns to StepAccount.
	DeleteTransfer Route = "DELETE /v1/visit/transfer"
	// PostDelivery takes a DeliveryReport. Repeating one changes nothing.
	PostDelivery Route = "POST /v1/visit/delivery"
	// PostResend replaces the current OTP with a new one.
	PostResend Route = "POST /v1/visit/resend"
	// PostCall is PostResend by voice call.
	PostCall Route = "POST /v1/visit/call"
	// PostOTP takes an OTPEntry, at StepOTP or StepSecondOTP.
	PostOTP Route = "POST /v1/visit/code"
	// PostProof takes a ProofChoice, at any step of the third factor.
	PostProof Route = "POST /v1/visit/proof"
	// PostChallenge starts a face try, at StepFace, in place of any earlier one. Each request spends a try, so
	// after a lost reply, take the challenge from GetSession.
	PostChallenge Route = "POST /v1/visit/challenge"
	// PostFace takes a FaceVerdict for the current challenge.
	PostFace Route = "POST /v1/visit/face"
	// PostAnswer takes an Answer, at StepAnswer, and issues the second OTP.
	PostAnswer Route = "POST /v1/visit/answer"
	// PostPassword takes a NewPassword, at StepNewPassword.
	PostPassword Route = "POST /v1/visit/password" //nolint:gosec // a route, not a credential
	// PostRenewal starts a change of password, at StepAccount or StepPaid, and issues the first OTP.
	PostRenewal Route = "POST /v1/visit/renewal"
	// PostPasskey is PostRenewal for adding a passkey.
	PostPasskey Route = "POST /v1/visit/passkeys" //nolint:gosec // a route, not a credential
	// PostFirstPasskey takes the EnrolmentRef of a first enrolment that has just been done at this kiosk.
	// That stands for the OTP and the third factor, so the session goes straight to StepNewPasskey.
	PostFirstPasskey Route = "POST /v1/visit/passkeys/first" //nolint:gosec // the same
	// PostPasskeyRemoval takes a PasskeyChoice, at StepAccount or StepPaid.
	PostPasskeyRemoval Route = "POST /v1/visit/passkeys/removal" //nolint:gosec // the same
	// PostPasskeyReview clears Session.ReviewPasskeys, at StepAccount or StepPaid.
	PostPasskeyReview Route = "POST /v1/visit/passkeys/review" //nolint:gosec // the same
	// PostPhone is GetSession that also returns Session.Phone, at StepPasskey and StepNewPasskey. Ask every second.
	PostPhone Route = "POST /v1/visit/phone"
	// PostPhoneNumber takes an OTPEntry with the number that the phone shows at PhoneConfirm.
	PostPhoneNumber Route = "POST /v1/visit/phone/number"
	// DeletePhone goes from StepPasskey back to StepChoose, unless the phone has approved meanwhile.
	DeletePhone Route = "DELETE /v1/visit/phone"
	// GetTemplate returns the customer's Face, at StepFace.
	GetTemplate Route = "GET /v1/visit/template"
)

// These routes need the token of a staff session begun at the same kiosk.
const (
	// GetStaffSession returns the StaffSession, and counts as activity.
	GetStaffSession Route = "GET /v1/shift"
	// DeleteStaffSession returns Done.
	DeleteStaffSession Route = "DELETE /v1/shift"
	// PostSearch takes a Search and returns Found.
	PostSearch Route = "POST /v1/staff/search"
	// PostRecord, PostUnlock, PostReset, PostErasure and PostFreeze take a CustomerRef and return a Record.
	PostRecord  Route = "POST /v1/staff/record"
	PostUnlock  Route = "POST /v1/staff/unlock"
	PostReset   Route = "POST /v1/staff/reset"
	PostErasure Route = "POST /v1/staff/erasure"
	PostFreeze  Route = "POST /v1/staff/freeze"
	// PostStaffPasskeys takes a CustomerRef, removes all their passkeys and returns a Record.
	PostStaffPasskeys Route = "POST /v1/staff/passkeys/removal" //nolint:gosec // a route, not a credential
	// PostSlowFace takes a FacePace and returns a Record.
	PostSlowFace Route = "POST /v1/staff/slow-face"
	// GetWaiting returns Waiting.
	GetWaiting Route = "GET /v1/staff/waiting"
	// PostPayeeDecision takes a PayeeDecision and returns Done.
	PostPayeeDecision Route = "POST /v1/staff/payee"
	// PostStaffPayeeRemoval takes a PayeeRef and returns Done.
	PostStaffPayeeRemoval Route = "POST /v1/staff/payee/removal"
	// PostEnrolmentPayee takes an EnrolmentPayee, from the operator who has just enrolled the customer.
	// It returns a PayeeRecord, which waits for PostPayeeDecision.
	PostEnrolmentPayee Route = "POST /v1/enrolment/payee"
	// PostProposal takes a NewProposal and returns a PaymentRecord.
	PostProposal Route = "POST /v1/staff/payment/proposal"
	// PostProposalDecision takes a ProposalDecision and returns a PaymentRecord.
	PostProposalDecision Route = "POST /v1/staff/payment/decision"
)

// These routes need a staff session too, and return an Enrolment. Only the member of staff who began an enrolment, at
// that kiosk, can take it as far as its face.
const (
	// PostEnrolment takes a NewEnrolment.
	PostEnrolment Route = "POST /v1/enrolments"
	// PostConsent takes a Consent, and issues the OTP.
	PostConsent Route = "POST /v1/enrolment/consent"
	// PostEnrolmentResend takes an EnrolmentRef, and replaces the OTP.
	PostEnrolmentResend Route = "POST /v1/enrolment/resend"
	// PostEnrolmentOTP takes an EnrolmentOTP.
	PostEnrolmentOTP Route = "POST /v1/enrolment/code"
	// PostSecrets takes Secrets.
	PostSecrets Route = "POST /v1/enrolment/secrets" //nolint:gosec // a route, not a credential
	// PostEnrolmentStatus takes an EnrolmentRef, and changes nothing.
	PostEnrolmentStatus Route = "POST /v1/enrolment/status"
	// PostEnrolmentStop takes an EnrolmentRef.
	PostEnrolmentStop Route = "POST /v1/enrolment/stop"
	// PostReview takes a Review, from a supervisor of the same branch who did not begin it.
	PostReview Route = "POST /v1/enrolment/review"
)

// These routes need a channel's client certificate in place of a kiosk's.
const (
	// PostAssess takes a RiskRequest and returns an Assessment.
	PostAssess Route = "POST /v1/risk/assess"
	// PostOutcome takes an OutcomeReport and returns an OutcomeNoted.
	PostOutcome Route = "POST /v1/risk/outcome"
)

// Limits on what people type, in Unicode code points.
const (
	MaxUsername = 64
	MinPassword = 8
	MaxPassword = 128
	MaxAnswer   = 128
	MaxQuestion = 120
	MaxName     = 60
	MinAccount  = 6
	MaxAccount  = 34
)
