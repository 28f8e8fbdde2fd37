openapi: 3.1.0
info:
  title: Trigate bank
  version: '1'
  description: JSON over mutual TLS 1.3. A body is at most 16 KiB unless its route says otherwise, with no unknown field. reference/api.md gives the order of the steps.
servers:
  - url: https://127.0.0.1:8443
tags:
  - {name: risk, description: For mobile and internet banking}
  - {name: kiosk, description: For kiosks}
  - {name: visit, description: For a kiosk at which a customer has signed in}
  - {name: staff, description: For a kiosk at which a member of staff has signed in}
  - {name: open, description: For anyone}

paths:
  /v1/risk/assess:
    post:
      operationId: assess
      summary: Score a sign-in, transfer or registration
      description: The decision is stored. A block notifies the customer and the bank. Evidence that is left out counts as unknown.
      tags: [risk]
      security: [{channel: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/Enquiry'}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Assessment'}}}}
        default: {$ref: '#/components/responses/Refusal'}
  /v1/risk/outcome:
    post:
      operationId: reportOutcome
      summary: Say what came of an assessment, within an hour
      description: The engine learns only from this. Repeating a report changes nothing.
      tags: [risk]
      security: [{channel: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/OutcomeReport'}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/OutcomeNoted'}}}}
        default: {$ref: '#/components/responses/Refusal'}
  /v1/bank:
    get:
      operationId: getBank
      summary: Describe the bank
      tags: [kiosk]
      security: [{kiosk: []}]
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Bank'}}}}
        default: {$ref: '#/components/responses/Refusal'}
  /v1/visits:
    post:
      operationId: signIn
      summary: Begin a session
      tags: [kiosk]
      security: [{kiosk: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/SignIn'}}}}
      responses: {'200': {$ref: '#/components/responses/Visit'}, default: {$ref: '#/components/responses/Refusal'}}
  /v1/recovery:
    post:
      operationId: beginRecovery
      summary: Ask for the OTP with which a locked customer unlocks their sign-in
      description: The answer does not say whether an OTP was sent. Each request counts as one of the kiosk's failed sign-ins.
      tags: [kiosk]
      security: [{kiosk: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/Recovery'}}}}
      responses:
        '200': {description: The OTP that is awaited, content: {application/json: {schema: {$ref: '#/components/schemas/RecoveryCode'}}}}
        default: {$ref: '#/components/responses/Refusal'}
  /v1/recovery/code:
    post:
      operationId: enterRecoveryCode
      summary: Give the OTP of the kiosk's latest recovery, and begin a session at the face check
      tags: [kiosk]
      security: [{kiosk: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/RecoveryEntry'}}}}
      responses: {'200': {$ref: '#/components/responses/Visit'}, default: {$ref: '#/components/responses/Refusal'}}
  /v1/settlements:
    post:
      operationId: settle
      summary: Give a transfer's final outcome, cancelling it if it is still open
      description: While the outcome of a payment through a core is open, the answer is a 503 with being_checked. A 200 is always final.
      tags: [kiosk]
      security: [{kiosk: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/Settle'}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Settlement'}}}}
        default: {$ref: '#/components/responses/Refusal'}
  /v1/alerts/next:
    post:
      operationId: nextAlert
      summary: Take the next notification for this kiosk's modem
      tags: [kiosk]
      security: [{kiosk: []}]
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Alert'}}}}
        default: {$ref: '#/components/responses/Refusal'}
  /v1/alerts/delivery:
    post:
      operationId: reportAlert
      summary: Say what became of that notification
      tags: [kiosk]
      security: [{kiosk: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/DeliveryReport'}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Alert'}}}}
        default: {$ref: '#/components/responses/Refusal'}
  /v1/visit:
    get:
      operationId: getVisit
      summary: Read the session
      tags: [visit]
      security: [{kiosk: [], visit: []}]
      responses: {'200': {$ref: '#/components/responses/Visit'}, default: {$ref: '#/components/responses/Refusal'}}
    delete:
      operationId: endVisit
      summary: End the session
      tags: [visit]
      security: [{kiosk: [], visit: []}]
      responses: {'200': {$ref: '#/components/responses/Visit'}, default: {$ref: '#/components/responses/Refusal'}}
  /v1/visit/payees:
    get:
      operationId: listPayees
      summary: List the payees, without keeping the session alive
      tags: [visit]
      security: [{kiosk: [], visit: []}]
      responses:
        '200': {description: The payees, content: {application/json: {schema: {$ref: '#/components/schemas/PayeeList'}}}}
        default: {$ref: '#/components/responses/Refusal'}
    post:
      operationId: addPayee
      summary: Add a payee with no OTP, who waits for approval
      description: The setting payees.need_code closes this route. An account that has no IFSC and is not at this bank is taken to be at another.
      tags: [visit]
      security: [{kiosk: [], visit: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/NewPayee'}}}}
      responses: {'200': {$ref: '#/components/responses/Visit'}, default: {$ref: '#/components/responses/Refusal'}}
  /v1/visit/payees/lookup:
    post:
      operationId: lookUpPayee
      summary: Find a new payee's account and its holder
      description: It sets new_payee. An account with no IFSC must be at this bank.
      tags: [visit]
      security: [{kiosk: [], visit: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/NewPayee'}}}}
      responses: {'200': {$ref: '#/components/responses/Visit'}, default: {$ref: '#/components/responses/Refusal'}}
  /v1/visit/payees/confirmation:
    post:
      operationId: confirmPayee
      summary: Send the OTP that adds new_payee
      tags: [visit]
      security: [{kiosk: [], visit: []}]
      responses: {'200': {$ref: '#/components/responses/Visit'}, default: {$ref: '#/components/responses/Refusal'}}
  /v1/visit/payees/removal:
    post:
      operationId: removePayee
      summary: Remove a payee
      tags: [visit]
      security: [{kiosk: [], visit: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/PayeeRef'}}}}
      responses: {'200': {$ref: '#/components/responses/Visit'}, default: {$ref: '#/components/responses/Refusal'}}
  /v1/visit/statement:
    get:
      operationId: getStatement
      summary: Give the mini statement
      tags: [visit]
      security: [{kiosk: [], visit: []}]
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Statement'}}}}
        default: {$ref: '#/components/responses/Refusal'}
  /v1/visit/transfer:
    post:
      operationId: openTransfer
      summary: Open a transfer in place of any other
      tags: [visit]
      security: [{kiosk: [], visit: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/NewTransfer'}}}}
      responses: {'200': {$ref: '#/components/responses/Visit'}, default: {$ref: '#/components/responses/Refusal'}}
    delete:
      operationId: cancelTransfer
      summary: Cancel the open transfer
      tags: [visit]
      security: [{kiosk: [], visit: []}]
      responses: {'200': {$ref: '#/components/responses/Visit'}, default: {$ref: '#/components/responses/Refusal'}}
  /v1/visit/delivery:
    post:
      operationId: reportCode
      summary: Say what became of an OTP at the modem
      tags: [visit]
      security: [{kiosk: [], visit: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/DeliveryReport'}}}}
      responses: {'200': {$ref: '#/components/responses/Visit'}, default: {$ref: '#/components/responses/Refusal'}}
  /v1/visit/resend:
    post:
      operationId: resend
      summary: Replace the OTP
      tags: [visit]
      security: [{kiosk: [], visit: []}]
      responses: {'200': {$ref: '#/components/responses/Visit'}, default: {$ref: '#/components/responses/Refusal'}}
  /v1/visit/call:
    post:
      operationId: call
      summary: Replace the OTP with a spoken one
      tags: [visit]
      security: [{kiosk: [], visit: []}]
      responses: {'200': {$ref: '#/components/responses/Visit'}, default: {$ref: '#/components/responses/Refusal'}}
  /v1/visit/code:
    post:
      operationId: enterCode
      summary: Try the OTP
      tags: [visit]
      security: [{kiosk: [], visit: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/CodeEntry'}}}}
      responses: {'200': {$ref: '#/components/responses/Visit'}, default: {$ref: '#/components/responses/Refusal'}}
  /v1/visit/proof:
    post:
      operationId: chooseProof
      summary: Pick the third factor
      tags: [visit]
      security: [{kiosk: [], visit: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/ProofChoice'}}}}
      responses: {'200': {$ref: '#/components/responses/Visit'}, default: {$ref: '#/components/responses/Refusal'}}
  /v1/visit/challenge:
    post:
      operationId: beginFace
      summary: Start a face try
      tags: [visit]
      security: [{kiosk: [], visit: []}]
      responses: {'200': {$ref: '#/components/responses/Visit'}, default: {$ref: '#/components/responses/Refusal'}}
  /v1/visit/face:
    post:
      operationId: reportFace
      summary: Give the verdict on a face try
      tags: [visit]
      security: [{kiosk: [], visit: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/FaceVerdict'}}}}
      responses: {'200': {$ref: '#/components/responses/Visit'}, default: {$ref: '#/components/responses/Refusal'}}
  /v1/visit/answer:
    post:
      operationId: answer
      summary: Answer the secret question
      tags: [visit]
      security: [{kiosk: [], visit: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/Answer'}}}}
      responses: {'200': {$ref: '#/components/responses/Visit'}, default: {$ref: '#/components/responses/Refusal'}}
  /v1/visit/presence:
    post:
      operationId: checkPresence
      summary: Check the password again, after the kiosk was left idle
      description: A wrong password costs a try, and ends the session if only one is then left.
      tags: [visit]
      security: [{kiosk: [], visit: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/Presence'}}}}
      responses: {'200': {$ref: '#/components/responses/Done'}, default: {$ref: '#/components/responses/Refusal'}}
  /v1/visit/language:
    post:
      operationId: chooseLanguage
      summary: Change the language of the session's OTPs
      tags: [visit]
      security: [{kiosk: [], visit: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/LanguageChoice'}}}}
      responses: {'200': {$ref: '#/components/responses/Done'}, default: {$ref: '#/components/responses/Refusal'}}
  /v1/visit/password:
    post:
      operationId: choosePassword
      summary: Choose a new password, after the third factor
      tags: [visit]
      security: [{kiosk: [], visit: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/NewPassword'}}}}
      responses: {'200': {$ref: '#/components/responses/Visit'}, default: {$ref: '#/components/responses/Refusal'}}
  /v1/visit/renewal:
    post:
      operationId: changePassword
      summary: Start a change of password, and issue its first OTP
      tags: [visit]
      security: [{kiosk: [], visit: []}]
      responses: {'200': {$ref: '#/components/responses/Visit'}, default: {$ref: '#/components/responses/Refusal'}}
  /v1/visit/template:
    get:
      operationId: getTemplate
      summary: Give the customer's face, at the step face only
      tags: [visit]
      security: [{kiosk: [], visit: []}]
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Face'}}}}
        default: {$ref: '#/components/responses/Refusal'}
  /v1/visit/passkeys:
    post:
      operationId: addPasskey
      summary: Start the proofs that lead to a new passkey
      tags: [visit]
      security: [{kiosk: [], visit: []}]
      responses: {'200': {$ref: '#/components/responses/Visit'}, default: {$ref: '#/components/responses/Refusal'}}
  /v1/visit/passkeys/first:
    post:
      operationId: beginFirstPasskey
      summary: Begin a first passkey, within the hour of a first enrolment at this kiosk
      tags: [visit]
      security: [{kiosk: [], visit: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/Which'}}}}
      responses: {'200': {$ref: '#/components/responses/Visit'}, default: {$ref: '#/components/responses/Refusal'}}
  /v1/visit/passkeys/review:
    post:
      operationId: finishPasskeyReview
      summary: Say that the customer has reviewed their passkeys
      tags: [visit]
      security: [{kiosk: [], visit: []}]
      responses: {'200': {$ref: '#/components/responses/Visit'}, default: {$ref: '#/components/responses/Refusal'}}
  /v1/visit/passkeys/removal:
    post:
      operationId: removePasskey
      summary: Remove a passkey
      tags: [visit]
      security: [{kiosk: [], visit: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/PasskeyChoice'}}}}
      responses: {'200': {$ref: '#/components/responses/Visit'}, default: {$ref: '#/components/responses/Refusal'}}
  /v1/visit/phone:
    post:
      operationId: followPhone
      summary: Read the session with its QR code or number
      tags: [visit]
      security: [{kiosk: [], visit: []}]
      responses: {'200': {$ref: '#/components/responses/Visit'}, default: {$ref: '#/components/responses/Refusal'}}
    delete:
      operationId: leavePhone
      summary: Go back to the choice of proof
      tags: [visit]
      security: [{kiosk: [], visit: []}]
      responses: {'200': {$ref: '#/components/responses/Visit'}, default: {$ref: '#/components/responses/Refusal'}}
  /v1/visit/phone/number:
    post:
      operationId: confirmPhone
      summary: Give the number that the phone shows, before it makes a passkey
      tags: [visit]
      security: [{kiosk: [], visit: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/CodeEntry'}}}}
      responses: {'200': {$ref: '#/components/responses/Visit'}, default: {$ref: '#/components/responses/Refusal'}}
  /v1/touchfree:
    post:
      operationId: offerTouchFree
      summary: Give the welcome screen's QR code, or what has become of it
      tags: [kiosk]
      security: [{kiosk: []}]
      responses: {'200': {$ref: '#/components/responses/Handoff'}, default: {$ref: '#/components/responses/Refusal'}}
    delete:
      operationId: stopTouchFree
      summary: Void the kiosk's QR codes
      tags: [kiosk]
      security: [{kiosk: []}]
      responses: {'200': {$ref: '#/components/responses/Done'}, default: {$ref: '#/components/responses/Refusal'}}
  /v1/touchfree/visit:
    post:
      operationId: beginTouchFree
      summary: Open the transfer that a phone has signed
      tags: [kiosk]
      security: [{kiosk: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/TouchFree'}}}}
      responses: {'200': {$ref: '#/components/responses/Visit'}, default: {$ref: '#/components/responses/Refusal'}}
  /v1/staff/passkeys/removal:
    post:
      operationId: removePasskeys
      summary: Remove all of a customer's passkeys
      tags: [staff]
      security: [{kiosk: [], shift: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/Whom'}}}}
      responses: {'200': {$ref: '#/components/responses/Record'}, default: {$ref: '#/components/responses/Refusal'}}
  /healthz:
    get:
      operationId: alive
      summary: Answer while the program runs
      tags: [open]
      security: []
      responses: {'200': {$ref: '#/components/responses/Done'}, default: {$ref: '#/components/responses/Refusal'}}
  /readyz:
    get:
      operationId: ready
      summary: Answer while the database commits a write
      tags: [open]
      security: []
      responses: {'200': {$ref: '#/components/responses/Done'}, default: {$ref: '#/components/responses/Refusal'}}
  /v1/join:
    post:
      operationId: join
      summary: Trade an invitation's secret for a certificate
      tags: [open]
      security: []
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/Join'}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Membership'}}}}
        default: {$ref: '#/components/responses/Refusal'}
  /v1/kiosk/certificate:
    post:
      operationId: renewCertificate
      summary: Certify the same key afresh
      tags: [kiosk]
      security: [{kiosk: []}]
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Membership'}}}}
        default: {$ref: '#/components/responses/Refusal'}
  /v1/kiosk/trust:
    post:
      operationId: shareCAs
      summary: Take the CAs that the kiosk trusts, and give those that it should
      tags: [kiosk]
      security: [{kiosk: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/Trust'}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/CAs'}}}}
        default: {$ref: '#/components/responses/Refusal'}
  /v1/kiosk/sync:
    post:
      operationId: sync
      summary: Give the changes of faces after a cursor
      tags: [kiosk]
      security: [{kiosk: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/Sync'}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Changes'}}}}
        default: {$ref: '#/components/responses/Refusal'}
  /v1/kiosk/returns:
    post:
      operationId: returnFaces
      summary: Give a restored bank back its faces and erasures, in up to 8000 KiB
      tags: [kiosk]
      security: [{kiosk: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/Returns'}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Voided'}}}}
        default: {$ref: '#/components/responses/Refusal'}
  /v1/kiosk/events:
    post:
      operationId: auditEvents
      summary: Audit up to 32 events once each, in up to 64 KiB
      tags: [kiosk]
      security: [{kiosk: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/Events'}}}}
      responses: {'200': {$ref: '#/components/responses/Done'}, default: {$ref: '#/components/responses/Refusal'}}
  /v1/kiosk/faces:
    post:
      operationId: giveFace
      summary: Give an enrolment its face, in up to 128 KiB
      tags: [kiosk]
      security: [{kiosk: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/EnrolledFace'}}}}
      responses: {'200': {$ref: '#/components/responses/Enrolment'}, default: {$ref: '#/components/responses/Refusal'}}
  /v1/shifts:
    post:
      operationId: beginShift
      summary: Sign a member of staff in
      tags: [kiosk]
      security: [{kiosk: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/StaffSignIn'}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Shift'}}}}
        default: {$ref: '#/components/responses/Refusal'}
  /v1/shift:
    get:
      operationId: getShift
      summary: Read the staff session
      tags: [staff]
      security: [{kiosk: [], shift: []}]
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Shift'}}}}
        default: {$ref: '#/components/responses/Refusal'}
    delete:
      operationId: endShift
      summary: End the staff session
      tags: [staff]
      security: [{kiosk: [], shift: []}]
      responses: {'200': {$ref: '#/components/responses/Done'}, default: {$ref: '#/components/responses/Refusal'}}
  /v1/staff/search:
    post:
      operationId: search
      summary: Find customers
      tags: [staff]
      security: [{kiosk: [], shift: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/Search'}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Found'}}}}
        default: {$ref: '#/components/responses/Refusal'}
  /v1/staff/record:
    post:
      operationId: record
      summary: Describe a customer
      tags: [staff]
      security: [{kiosk: [], shift: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/Whom'}}}}
      responses: {'200': {$ref: '#/components/responses/Record'}, default: {$ref: '#/components/responses/Refusal'}}
  /v1/staff/unlock:
    post:
      operationId: unlock
      summary: Give a customer their tries back
      tags: [staff]
      security: [{kiosk: [], shift: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/Whom'}}}}
      responses: {'200': {$ref: '#/components/responses/Record'}, default: {$ref: '#/components/responses/Refusal'}}
  /v1/staff/slow-face:
    post:
      operationId: setSlowFace
      summary: Give a customer the slower face check, or take it away
      tags: [staff]
      security: [{kiosk: [], shift: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/FacePace'}}}}
      responses: {'200': {$ref: '#/components/responses/Record'}, default: {$ref: '#/components/responses/Refusal'}}
  /v1/staff/reset:
    post:
      operationId: resetPassword
      summary: Send a password that works once
      tags: [staff]
      security: [{kiosk: [], shift: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/Whom'}}}}
      responses: {'200': {$ref: '#/components/responses/Record'}, default: {$ref: '#/components/responses/Refusal'}}
  /v1/staff/erasure:
    post:
      operationId: eraseFace
      summary: Erase a customer's face data
      tags: [staff]
      security: [{kiosk: [], shift: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/Whom'}}}}
      responses: {'200': {$ref: '#/components/responses/Record'}, default: {$ref: '#/components/responses/Refusal'}}
  /v1/staff/freeze:
    post:
      operationId: freeze
      summary: Freeze a customer
      tags: [staff]
      security: [{kiosk: [], shift: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/Whom'}}}}
      responses: {'200': {$ref: '#/components/responses/Record'}, default: {$ref: '#/components/responses/Refusal'}}
  /v1/staff/waiting:
    get:
      operationId: waiting
      summary: List the payees and enrolments that wait
      tags: [staff]
      security: [{kiosk: [], shift: []}]
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Waiting'}}}}
        default: {$ref: '#/components/responses/Refusal'}
  /v1/staff/payee:
    post:
      operationId: decidePayee
      summary: Approve or decline a payee
      tags: [staff]
      security: [{kiosk: [], shift: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/PayeeDecision'}}}}
      responses: {'200': {$ref: '#/components/responses/Done'}, default: {$ref: '#/components/responses/Refusal'}}
  /v1/staff/payee/removal:
    post:
      operationId: removePayeeAsStaff
      summary: Remove a customer's payee
      tags: [staff]
      security: [{kiosk: [], shift: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/PayeeRef'}}}}
      responses: {'200': {$ref: '#/components/responses/Done'}, default: {$ref: '#/components/responses/Refusal'}}
  /v1/staff/payment/proposal:
    post:
      operationId: propose
      summary: Propose a correction to a payment
      tags: [staff]
      security: [{kiosk: [], shift: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/NewProposal'}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/PaymentRecord'}}}}
        default: {$ref: '#/components/responses/Refusal'}
  /v1/staff/payment/decision:
    post:
      operationId: decideProposal
      summary: Confirm or drop a correction, as the checker
      tags: [staff]
      security: [{kiosk: [], shift: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/ProposalDecision'}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/PaymentRecord'}}}}
        default: {$ref: '#/components/responses/Refusal'}
  /v1/enrolments:
    post:
      operationId: beginEnrolment
      summary: Begin an enrolment
      tags: [staff]
      security: [{kiosk: [], shift: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/NewEnrolment'}}}}
      responses: {'200': {$ref: '#/components/responses/Enrolment'}, default: {$ref: '#/components/responses/Refusal'}}
  /v1/enrolment/consent:
    post:
      operationId: consent
      summary: Record consent, and issue the OTP
      tags: [staff]
      security: [{kiosk: [], shift: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/Consent'}}}}
      responses: {'200': {$ref: '#/components/responses/Enrolment'}, default: {$ref: '#/components/responses/Refusal'}}
  /v1/enrolment/resend:
    post:
      operationId: resendEnrolmentCode
      summary: Replace the OTP
      tags: [staff]
      security: [{kiosk: [], shift: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/Which'}}}}
      responses: {'200': {$ref: '#/components/responses/Enrolment'}, default: {$ref: '#/components/responses/Refusal'}}
  /v1/enrolment/code:
    post:
      operationId: proveNumber
      summary: Try the OTP
      tags: [staff]
      security: [{kiosk: [], shift: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/EnrolmentCode'}}}}
      responses: {'200': {$ref: '#/components/responses/Enrolment'}, default: {$ref: '#/components/responses/Refusal'}}
  /v1/enrolment/secrets:
    post:
      operationId: chooseSecrets
      summary: Give the customer's password, question and answer
      tags: [staff]
      security: [{kiosk: [], shift: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/Secrets'}}}}
      responses: {'200': {$ref: '#/components/responses/Enrolment'}, default: {$ref: '#/components/responses/Refusal'}}
  /v1/enrolment/status:
    post:
      operationId: enrolmentStatus
      summary: Read an enrolment
      tags: [staff]
      security: [{kiosk: [], shift: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/Which'}}}}
      responses: {'200': {$ref: '#/components/responses/Enrolment'}, default: {$ref: '#/components/responses/Refusal'}}
  /v1/enrolment/stop:
    post:
      operationId: stopEnrolment
      summary: Give an enrolment up
      tags: [staff]
      security: [{kiosk: [], shift: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/Which'}}}}
      responses: {'200': {$ref: '#/components/responses/Enrolment'}, default: {$ref: '#/components/responses/Refusal'}}
  /v1/enrolment/payee:
    post:
      operationId: addPayeeAtEnrolment
      summary: Add a payee for a customer who has just enrolled
      description: The payee waits for /v1/staff/payee, and then has the first-day limit in place of a cooling period.
      tags: [staff]
      security: [{kiosk: [], shift: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/EnrolmentPayee'}}}}
      responses:
        '200': {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/PayeeRecord'}}}}
        default: {$ref: '#/components/responses/Refusal'}
  /v1/enrolment/review:
    post:
      operationId: review
      summary: Decide as the checker
      tags: [staff]
      security: [{kiosk: [], shift: []}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/Review'}}}}
      responses: {'200': {$ref: '#/components/responses/Enrolment'}, default: {$ref: '#/components/responses/Refusal'}}

components:
  securitySchemes:
    channel: {type: mutualTLS, description: A certificate from trigate-bank channel add}
    kiosk: {type: mutualTLS, description: A certificate from trigate join}
    shift: {type: http, scheme: bearer, description: The token from a staff sign-in at the same kiosk}
    visit: {type: http, scheme: bearer, description: The token from a sign-in at the same kiosk}
  responses:
    Visit: {description: The session as it now stands, content: {application/json: {schema: {$ref: '#/components/schemas/Reply'}}}}
    Enrolment: {description: The enrolment as it now stands, content: {application/json: {schema: {$ref: '#/components/schemas/Enrolment'}}}}
    Record: {description: The customer as they now stand, content: {application/json: {schema: {$ref: '#/components/schemas/Record'}}}}
    Done: {description: Done, content: {application/json: {schema: {$ref: '#/components/schemas/Done'}}}}
    Handoff: {description: The handoff as it now stands, content: {application/json: {schema: {$ref: '#/components/schemas/Handoff'}}}}
    Refusal: {description: A refusal, content: {application/json: {schema: {$ref: '#/components/schemas/Problem'}}}}
  schemas:
    Amount: {type: integer, format: int64, description: 'Minor units, such as paise'}
    Millis: {type: integer, format: int64, description: A wait in milliseconds}
    Account: {type: string, description: 6 to 34 letters and digits. Spaces and dashes are ignored.}
    Timings: {type: array, maxItems: 256, items: {type: number, minimum: 0, maximum: 3600000}}
    Delivery: {type: string, enum: [pending, sent, failed, unknown, arrived], description: "Only a report on an OTP can say arrived, and no reply does"}
    Proof: {type: string, enum: [face, passkey, question]}
    Enquiry:
      type: object
      required: [username, event, device]
      properties:
        username: {type: string}
        event: {type: string, enum: [sign_in, transfer, enrolment, new_payee, new_number, password_reset]}
        device: {$ref: '#/components/schemas/Device'}
        ip: {type: string, description: "The customer's IPv4 or IPv6 address, without a port"}
        position: {$ref: '#/components/schemas/Position', description: "Used in place of the address's location"}
        referrer: {type: string, description: The page or host that the customer came from}
        typing_gaps_ms: {$ref: '#/components/schemas/Timings', description: "Between the password's key presses, up to the one that submits it. Leave it out after a paste or a correction."}
        pointer_gaps_ms: {$ref: '#/components/schemas/Timings', description: Between pointer or touch events}
        transfer: {$ref: '#/components/schemas/Payment', description: "For the event transfer only, which needs it"}
        payee: {$ref: '#/components/schemas/Account', description: "For new_payee only, which needs it"}
        mobile: {type: string, description: "The new number. For new_number only, which needs it."}
    Device:
      type: object
      required: [id]
      properties:
        id: {type: string, minLength: 1, maxLength: 128, description: "The channel's own name for the phone or browser"}
        token: {type: string, description: "From this device's last verified outcome. Without it the device is new."}
    Position:
      type: object
      required: [latitude, longitude]
      properties:
        latitude: {type: number, minimum: -90, maximum: 90}
        longitude: {type: number, minimum: -180, maximum: 180}
    Payment:
      type: object
      required: [payee, amount]
      properties:
        payee: {$ref: '#/components/schemas/Account'}
        amount: {$ref: '#/components/schemas/Amount'}
    Assessment:
      type: object
      required: [id, score, decision, needs_code, needs_strong_proof, sms_trusted, signals, reason]
      properties:
        id: {type: string}
        score: {type: integer}
        decision: {type: string, enum: [allow, step_up, block]}
        needs_code: {type: boolean, description: "Ask for an OTP bound to the transfer, even if the decision is allow"}
        needs_strong_proof: {type: boolean, description: Ask for a passkey or a biometric. No OTP or secret question will do instead.}
        sms_trusted: {type: boolean, description: "False if the SIM was swapped, or could not be checked"}
        signals: {type: array, items: {$ref: '#/components/schemas/Signal'}}
        reason: {type: string, description: For analysts. Never show it or the signals to a customer.}
    Signal:
      type: object
      required: [signal, status, points, reason]
      properties:
        signal: {type: string, enum: [sim_swap, device, place, behaviour, threat, habit, cooling]}
        status: {type: string, enum: [clean, raised, unknown, unused]}
        points: {type: integer}
        reason: {type: string}
    OutcomeReport:
      type: object
      required: [assessment, outcome]
      properties:
        assessment: {type: string}
        outcome: {type: string, enum: [verified, passed, failed, abandoned], description: "verified: the customer gave a passkey or biometric, and any OTP asked for; all is learned. passed: it went through on less; only the transfer is learned."}
        password_changed: {type: boolean, description: Forgets how the customer typed the old password on this channel}
    OutcomeNoted:
      type: object
      properties:
        device_token: {type: string, description: Given for verified. Keep it on that device.}
    Bank:
      type: object
      required: [name, currency, liveness, gateway, adaptive, passkeys]
      properties:
        name: {type: string}
        currency: {type: string}
        liveness: {type: boolean}
        gateway: {type: boolean}
        help_line: {type: string}
        passkeys: {type: boolean, description: The bank serves the phone's pages}
        adaptive: {type: boolean}
        links_accounts: {type: boolean, description: A core keeps the accounts}
        core_away: {type: boolean, description: The link to the core is down}
    SignIn:
      type: object
      required: [username, password]
      properties:
        username: {type: string, maxLength: 64, description: "The customer's user name, mobile number or account number"}
        password: {type: string, maxLength: 128}
        typing_gaps_ms: {$ref: '#/components/schemas/Timings'}
        language: {type: string, description: "The customer's choice, such as hi. It holds for this session's OTPs, and once a transfer is paid for all messages."}
        position: {$ref: '#/components/schemas/Position', description: Counts only for a kiosk registered as moving}
    Recovery:
      type: object
      required: [username]
      properties:
        username: {type: string, maxLength: 64}
        language: {type: string}
    RecoveryCode:
      type: object
      required: [length, expires_in_ms]
      properties:
        length: {type: integer}
        expires_in_ms: {type: integer, format: int64}
        sms: {$ref: '#/components/schemas/SMS'}
    RecoveryEntry:
      type: object
      required: [code]
      properties:
        code: {type: string}
        position: {$ref: '#/components/schemas/Position'}
    Limit:
      type: object
      required: [cause, left]
      properties:
        cause: {type: string, description: That of the refusal for a larger amount}
        payee: {type: string, description: Set if the limit applies only to this payee}
        left: {$ref: '#/components/schemas/Amount'}
        rises:
          type: array
          description: How left will grow if nothing more is sent
          items:
            type: object
            required: [at, left]
            properties:
              at: {type: string, format: date-time}
              left: {$ref: '#/components/schemas/Amount'}
        ends: {type: string, format: date-time, description: When the limit stops applying}
    NewPassword:
      type: object
      required: [password]
      properties:
        password: {type: string, minLength: 8, maxLength: 128}
    NewPayee:
      type: object
      required: [name, account]
      properties:
        name: {type: string, maxLength: 60}
        account: {$ref: '#/components/schemas/Account'}
        ifsc: {type: string, description: For an account at another bank}
    EnrolmentPayee:
      type: object
      required: [enrolment, name, account]
      properties:
        enrolment: {type: string}
        name: {type: string, maxLength: 60}
        account: {$ref: '#/components/schemas/Account'}
        ifsc: {type: string}
    PayeeRef:
      type: object
      required: [payee]
      properties:
        payee: {type: string}
    PayeeList:
      type: object
      required: [payees]
      properties:
        payees: {type: array, items: {$ref: '#/components/schemas/Payee'}}
    Statement:
      type: object
      required: [lines]
      properties:
        lines: {type: array, items: {$ref: '#/components/schemas/StatementLine'}}
        kiosk_only: {type: boolean, description: 'The core gives no statement, so these are only the transfers made at kiosks'}
    StatementLine:
      type: object
      required: [at, kind, amount]
      properties:
        at: {type: string, format: date-time}
        kind: {type: string, enum: [transfer, reversal, opening, other]}
        amount: {$ref: '#/components/schemas/Amount', description: Negative for a debit}
        text: {type: string, description: "The other party, or the core's own words"}
        reference: {type: string}
        remark: {type: string, description: "The payer's note"}
    NewTransfer:
      type: object
      required: [id, payee, amount]
      properties:
        id: {type: string, pattern: '^[A-Z0-9]{16}$'}
        payee: {type: string, description: "A payee's id"}
        amount: {$ref: '#/components/schemas/Amount'}
        remark: {type: string, maxLength: 40, description: "The customer's note, which is plain text on one line"}
        device_token: {type: string}
    DeliveryReport:
      type: object
      required: [message, delivery]
      properties:
        message: {type: string}
        delivery: {$ref: '#/components/schemas/Delivery'}
    CodeEntry:
      type: object
      required: [code]
      properties:
        code: {type: string}
    ProofChoice:
      type: object
      required: [proof]
      properties:
        proof: {$ref: '#/components/schemas/Proof'}
    FaceVerdict:
      type: object
      required: [challenge, matched]
      properties:
        challenge: {type: string}
        matched: {type: boolean}
        learned: {$ref: '#/components/schemas/Sketch', description: "The matched face by the kiosk's network, if the customer had no supplement for it"}
    Answer:
      type: object
      required: [answer]
      properties:
        answer: {type: string, maxLength: 128}
    Presence:
      type: object
      required: [password]
      properties:
        password: {type: string, maxLength: 128}
    LanguageChoice:
      type: object
      required: [language]
      properties:
        language: {type: string, description: 'A BCP 47 code, such as hi'}
    Settle:
      type: object
      required: [transfer]
      properties:
        transfer: {type: string}
        tell: {type: boolean, description: Also send the customer the outcome}
    Settlement:
      type: object
      properties:
        receipt: {$ref: '#/components/schemas/Receipt'}
    Alert:
      type: object
      properties:
        sms: {$ref: '#/components/schemas/SMS'}
    SMS:
      type: object
      required: [id, to, text, send_within_ms]
      properties:
        id: {type: string}
        to: {type: string}
        text: {type: string}
        send_within_ms: {$ref: '#/components/schemas/Millis'}
    Reply:
      type: object
      required: [visit]
      properties:
        visit: {$ref: '#/components/schemas/Visit'}
        token: {type: string, description: From a sign-in}
        sms: {$ref: '#/components/schemas/SMS', description: "An OTP for the kiosk's modem, given once"}
        device_token: {type: string, description: From a paid transfer. Keep it for that customer.}
        supplements: {type: array, items: {$ref: '#/components/schemas/Supplement'}, description: From a challenge until its verdict}
    Visit:
      type: object
      required: [step, customer, payees, recent]
      properties:
        step: {type: string, enum: [account, code, choose, face, passkey, answer, second_code, paid, new_password, new_passkey, unlocked, ended]}
        customer: {$ref: '#/components/schemas/Customer'}
        payees: {type: array, items: {$ref: '#/components/schemas/Payee'}}
        recent: {type: array, items: {$ref: '#/components/schemas/Receipt'}}
        being_checked: {type: array, items: {$ref: '#/components/schemas/Transfer'}}
        new_payee: {$ref: '#/components/schemas/Payee'}
        recovering: {type: boolean, description: The face unlocks the customer's sign-in}
        review_passkeys: {type: boolean, description: "Show the customer their passkeys, since one of their factors has been replaced"}
        limits: {type: array, items: {$ref: '#/components/schemas/Limit'}}
        question_limit: {$ref: '#/components/schemas/Limit'}
        usual_proof: {type: string, enum: [face, question, passkey], description: The third factor of most of the recent transfers}
        for_payee: {type: boolean, description: The OTP adds new_payee}
        renewing: {type: boolean, description: The proofs are for a new password}
        for_passkey: {type: boolean, description: The renewal leads to new_passkey}
        touch_free: {type: boolean, description: 'A passkey began the session, which shows only ids until its one transfer is paid'}
        passkeys: {type: array, items: {$ref: '#/components/schemas/Passkey'}}
        phone: {$ref: '#/components/schemas/Handoff'}
        by_choice: {type: boolean, description: 'The customer asked for that, so cancelling leads back to the account'}
        face: {type: integer, format: int64, description: The version of the face that counts. Absent if there is none.}
        transfer: {$ref: '#/components/schemas/Transfer'}
        code_waived: {type: boolean}
        code: {$ref: '#/components/schemas/Code'}
        proofs: {type: array, items: {$ref: '#/components/schemas/Proof'}}
        challenge: {type: string}
        moves: {type: array, items: {type: string, enum: [left, right]}}
        slow_face: {type: boolean, description: Staff have given the customer more time for each turn of the head}
        face_tries_left: {type: integer, description: 'At the step face, how many more challenges may be drawn'}
        face_closed: {type: boolean, description: 'The customer has a face, and may draw no more challenges. One that is drawn can be finished.'}
        question: {type: string}
        receipt: {$ref: '#/components/schemas/Receipt'}
    Customer:
      type: object
      required: [id, name, account_ending, mobile_ending, balance, transfer_limit, left_today]
      properties:
        id: {type: string}
        name: {type: string}
        account_ending: {type: string}
        mobile_ending: {type: string}
        balance: {$ref: '#/components/schemas/Amount'}
        transfer_limit: {$ref: '#/components/schemas/Amount'}
        language: {type: string, description: 'Of their messages, if they ever chose one'}
        left_today: {$ref: '#/components/schemas/Amount'}
        left_first_day: {$ref: '#/components/schemas/Amount', description: For all the payees who are in their first day}
    Payee:
      type: object
      required: [id, name, account_ending, approved]
      properties:
        id: {type: string}
        name: {type: string}
        account_ending: {type: string, description: 'Four characters, or as many more as tell it from the other payees'}
        other_bank: {type: boolean}
        ifsc: {type: string, description: 'Absent at this bank, and if the payee was added without one'}
        holder: {type: string, description: The masked name in which the account is held}
        first_day: {type: boolean}
        approved: {type: boolean}
        payable_in_ms: {$ref: '#/components/schemas/Millis', description: What is left of the cooling period}
    Transfer:
      type: object
      required: [id, payee, amount]
      properties:
        id: {type: string}
        payee: {$ref: '#/components/schemas/Payee'}
        amount: {$ref: '#/components/schemas/Amount'}
        remark: {type: string, description: "The payer's note"}
    Code:
      type: object
      required: [message, length, carrier, fallback, can_call, delivery, window_ms, expires_in_ms, resend_in_ms, resends_left]
      properties:
        message: {type: string}
        length: {type: integer}
        carrier: {type: string, enum: [modem, gateway, call, mail]}
        fallback: {type: boolean}
        can_call: {type: boolean}
        delivery: {$ref: '#/components/schemas/Delivery'}
        window_ms: {$ref: '#/components/schemas/Millis'}
        expires_in_ms: {$ref: '#/components/schemas/Millis'}
        resend_in_ms: {$ref: '#/components/schemas/Millis'}
        resends_left: {type: integer}
    Receipt:
      type: object
      required: [id, payee, amount, opening_balance, closing_balance, paid]
      properties:
        remark: {type: string, description: "The payer's note"}
        id: {type: string}
        payee: {$ref: '#/components/schemas/Payee'}
        amount: {$ref: '#/components/schemas/Amount'}
        opening_balance: {$ref: '#/components/schemas/Amount'}
        closing_balance: {$ref: '#/components/schemas/Amount'}
        paid: {type: string, format: date-time}
    Problem:
      type: object
      required: [cause, message]
      properties:
        cause: {type: string, description: reference/api.md lists the causes and their statuses}
        message: {type: string}
        tries_left: {type: integer}
        allowed: {$ref: '#/components/schemas/Amount'}
        until: {type: string, format: date-time, description: When the limit will allow the amount}
        wait_ms: {type: integer, format: int64, description: With the cause kiosk_slowed}
        may_recover: {type: boolean, description: 'With the cause locked, at a sign-in: the bank offers recovery'}
        being_checked: {type: boolean, description: 'With the cause internal: a payment may or may not have been made'}
        details:
          type: object
          description: What is wrong with each of a new customer's details
          properties: {name: {type: string}, username: {type: string}, mobile: {type: string}, account: {type: string}, deposit: {type: string}, email: {type: string}}
    Face:
      type: object
      required: [customer, version, voucher]
      properties:
        customer: {type: string}
        version: {type: integer, format: int64}
        template: {type: string, format: byte}
        voucher: {type: string}
    Join:
      type: object
      required: [secret, request]
      properties:
        secret: {type: string}
        request: {type: string, format: byte}
    Membership:
      type: object
      required: [certificate, kiosk, branch, moves]
      properties:
        certificate: {type: string}
        kiosk: {type: string}
        branch: {type: string}
        moves: {type: boolean}
    Trust:
      type: object
      required: [cas]
      properties:
        cas: {type: array, maxItems: 8, items: {type: string}}
    CAs:
      type: object
      required: [certificates, renew]
      properties:
        certificates: {type: string}
        renew: {type: boolean}
    Sync:
      type: object
      required: [cursor]
      properties:
        cursor: {type: integer, format: int64}
        health: {$ref: '#/components/schemas/Health'}
    Health:
      type: object
      required: [camera, modem, outbox]
      properties:
        camera: {type: string, enum: [working, failing, absent, untried]}
        modem: {type: string, enum: [working, failing, absent, untried]}
        outbox: {type: integer}
    Changes:
      type: object
      required: [faces, cursor, more]
      properties:
        faces: {type: array, items: {$ref: '#/components/schemas/Face'}}
        cursor: {type: integer, format: int64}
        more: {type: boolean}
        start_over: {type: boolean}
    Returns:
      type: object
      required: [faces]
      properties:
        faces: {type: array, items: {$ref: '#/components/schemas/ReturnedFace'}}
    ReturnedFace:
      type: object
      required: [customer, version, voucher]
      properties:
        customer: {type: string}
        version: {type: integer, format: int64}
        template: {type: string, format: byte}
        voucher: {type: string}
        sketch: {$ref: '#/components/schemas/Sketch'}
    Sketch:
      type: object
      required: [model, vector, within]
      properties:
        model: {type: string}
        vector: {type: string, format: byte}
        within: {type: number}
    Supplement:
      type: object
      required: [model, vector, within]
      properties:
        model: {type: string}
        vector: {type: string, format: byte}
        within: {type: number}
        learned: {type: boolean, description: 'It comes from a face check, so the template keeps a veto'}
    Voided:
      type: object
      required: [faces]
      properties:
        faces: {type: array, items: {$ref: '#/components/schemas/Face'}}
    Events:
      type: object
      required: [events]
      properties:
        events: {type: array, items: {$ref: '#/components/schemas/Event'}}
    Event:
      type: object
      required: [id, kind, at]
      properties:
        id: {type: string}
        kind: {type: string}
        at: {type: string, format: date-time}
        customer: {type: string}
        detail: {type: string}
    EnrolledFace:
      type: object
      required: [enrolment, template]
      properties:
        enrolment: {type: string}
        template: {type: string, format: byte}
        sketch: {$ref: '#/components/schemas/Sketch'}
        supplement: {$ref: '#/components/schemas/Sketch', description: The same face by a second network}
        lookalike: {type: string}
    StaffSignIn:
      type: object
      required: [username, password, code]
      properties:
        username: {type: string}
        password: {type: string}
        code: {type: string}
    Shift:
      type: object
      required: [username, name, role]
      properties:
        token: {type: string}
        username: {type: string}
        name: {type: string}
        role: {type: string, enum: [operator, supervisor, analyst]}
    Search:
      type: object
      required: [text]
      properties:
        text: {type: string}
    Found:
      type: object
      required: [customers, more]
      properties:
        customers: {type: array, items: {$ref: '#/components/schemas/Summary'}}
        more: {type: boolean}
        payments: {type: array, items: {$ref: '#/components/schemas/PaymentRecord'}}
    Summary:
      type: object
      required: [id, username, name, account_ending, mobile_ending]
      properties:
        id: {type: string}
        username: {type: string}
        name: {type: string}
        account_ending: {type: string}
        mobile_ending: {type: string}
    Whom:
      type: object
      required: [customer]
      properties:
        customer: {type: string}
    Waiting:
      type: object
      required: [payees, enrolments]
      properties:
        payees: {type: array, items: {$ref: '#/components/schemas/PayeeRecord'}}
        enrolments: {type: array, items: {$ref: '#/components/schemas/Enrolment'}}
        payments: {type: array, items: {$ref: '#/components/schemas/PaymentRecord'}}
    PayeeRecord:
      type: object
      required: [id, username, name, account]
      properties:
        id: {type: string}
        username: {type: string}
        name: {type: string}
        account: {type: string}
        other_bank: {type: boolean}
        ifsc: {type: string, description: 'Absent at this bank, and if the payee was added without one'}
        holder: {type: string}
        approved: {type: boolean}
        warning: {type: string, description: Why only a supervisor can approve}
        risk_reason: {type: string}
        risk: {type: string, description: 'The bank, holder, warning and risk in one line, for consoles of release 1'}
    PaymentRecord:
      type: object
      required: [id, at, customer, payee, amount, status]
      properties:
        remark: {type: string, description: "The payer's note"}
        id: {type: string}
        rrn: {type: string}
        at: {type: string, format: date-time}
        customer: {$ref: '#/components/schemas/Summary'}
        payee: {$ref: '#/components/schemas/PayeeRecord'}
        amount: {$ref: '#/components/schemas/Amount'}
        status: {type: string, enum: [pending, paid, declined, reversing, reversed, under_enquiry, returned]}
        note: {type: string}
        unsettled_for_ms: {$ref: '#/components/schemas/Millis'}
        actions: {type: array, items: {$ref: '#/components/schemas/PaymentAction'}}
        proposal: {$ref: '#/components/schemas/Proposal'}
    PaymentAction: {type: string, enum: [reverse, settle_paid, settle_unpaid]}
    Proposal:
      type: object
      required: [id, action, maker, reason]
      properties:
        id: {type: string}
        action: {$ref: '#/components/schemas/PaymentAction'}
        maker: {type: string, description: Empty if reconciliation made it}
        at: {type: string, format: date-time}
        reason: {type: string}
    NewProposal:
      type: object
      required: [payment, action, reason]
      properties:
        payment: {type: string}
        action: {$ref: '#/components/schemas/PaymentAction'}
        reason: {type: string, maxLength: 300}
    ProposalDecision:
      type: object
      required: [payment, proposal, approve]
      properties:
        payment: {type: string}
        proposal: {type: string}
        approve: {type: boolean}
    Enrolment:
      type: object
      required: [id, purpose, stage, customer, staff, started]
      properties:
        id: {type: string}
        purpose: {type: string, enum: [new, imported, face, number, question, reset]}
        stage: {type: string, enum: [consent, code, secrets, face, second_person, done, stopped]}
        customer: {$ref: '#/components/schemas/Summary'}
        staff: {type: string}
        started: {type: string, format: date-time}
        notice: {type: string}
        translations: {type: object, additionalProperties: {type: string}, description: The notice in other languages under their codes}
        with_face: {type: boolean}
        needs_passkey: {type: boolean, description: The customer has agreed to no face and the bank takes no secret question}
        sms: {$ref: '#/components/schemas/SMS'}
        delivery: {$ref: '#/components/schemas/Delivery'}
        doubts: {type: array, items: {type: string}}
        why: {type: string}
    PayeeDecision:
      type: object
      required: [payee, approve]
      properties:
        payee: {type: string}
        approve: {type: boolean}
        warning: {type: string, description: The one that the approver was shown}
    NewEnrolment:
      type: object
      required: [id, purpose]
      properties:
        id: {type: string}
        purpose: {type: string, enum: [new, imported, face, number, question, reset]}
        customer: {type: string}
        mobile: {type: string}
        username: {type: string}
        name: {type: string}
        account: {type: string}
        email: {type: string}
        deposit: {$ref: '#/components/schemas/Amount'}
    Consent:
      type: object
      required: [enrolment, with_face]
      properties:
        enrolment: {type: string}
        with_face: {type: boolean}
        language: {type: string, description: The translation that was shown and is to be recorded. Leave it out for the notice itself.}
    Which:
      type: object
      required: [enrolment]
      properties:
        enrolment: {type: string}
    EnrolmentCode:
      type: object
      required: [enrolment, code]
      properties:
        enrolment: {type: string}
        code: {type: string}
    Secrets:
      type: object
      required: [enrolment, password, question, answer]
      properties:
        enrolment: {type: string}
        password: {type: string}
        question: {type: string}
        answer: {type: string}
    Review:
      type: object
      required: [enrolment, approve]
      properties:
        enrolment: {type: string}
        approve: {type: boolean}
    Record:
      type: object
      required: [id, username, name, account_ending, mobile_ending, enrolled, locked, frozen, password_replaced, has_question, passkeys, events]
      properties:
        id: {type: string}
        username: {type: string}
        name: {type: string}
        account_ending: {type: string}
        mobile_ending: {type: string}
        enrolled: {type: boolean}
        locked: {type: boolean}
        frozen: {type: boolean}
        password_replaced: {type: boolean}
        has_question: {type: boolean}
        passkeys: {type: integer}
        face_branch: {type: string}
        face_tries: {$ref: '#/components/schemas/FaceTries'}
        slow_face: {type: boolean}
        wrong_tries: {type: string, description: 'In words, such as "3 wrong passwords"'}
        out_of_codes: {type: boolean, description: The customer has had nearly all of this hour's OTPs}
        payments: {type: array, items: {$ref: '#/components/schemas/PaymentRecord'}}
        cooling_until: {type: string, format: date-time, description: Set during a cooling period}
        open: {$ref: '#/components/schemas/Enrolment'}
        payees: {type: array, items: {$ref: '#/components/schemas/PayeeRecord'}}
        events: {type: array, items: {$ref: '#/components/schemas/Happening'}}
    FaceTries:
      type: object
      required: [spent, left, restorable]
      properties:
        spent: {type: integer, description: The face checks begun without a match}
        left: {type: integer, description: The face route is closed at 0}
        restorable: {type: boolean, description: An unlock would give the spent tries back}
    FacePace:
      type: object
      required: [customer, slow]
      properties:
        customer: {type: string}
        slow: {type: boolean}
    Happening:
      type: object
      required: [at, event]
      properties:
        at: {type: string, format: date-time}
        event: {type: string}
    Done:
      type: object
    Handoff:
      type: object
      required: [id, stage]
      properties:
        id: {type: string}
        stage: {type: string, enum: [offered, number, confirm, sign_in, order, signed, face, approve, create, done, stopped]}
        link: {type: string, description: 'For the QR code, at offered'}
        number: {type: string, description: 'For the screen, at number'}
        customer: {type: string, description: 'At signed, for finding the device token'}
    TouchFree:
      type: object
      required: [handoff, transfer]
      properties:
        handoff: {type: string}
        transfer: {type: string}
        device_token: {type: string}
        position: {$ref: '#/components/schemas/Position'}
    Passkey:
      type: object
      required: [id, added]
      properties:
        id: {type: string}
        added: {type: string, format: date-time}
        used: {type: string, format: date-time}
        ready_in_ms: {$ref: '#/components/schemas/Millis'}
    PasskeyChoice:
      type: object
      required: [passkey]
      properties:
        passkey: {type: string}
