package operator

import (
	"fmt"

	"trigate/internal/parse/plain"
	"trigate/internal/wire"
	"trigate/tui/internal/widget"
)

// These are the screens of an enrolment at which the customer has the keyboard.

func (c *Console) sendConsent(consent wire.Consent) {
	callWith(c, "Sending a code", c.staff.Consent, consent, c.showStage)
}

func (c *Console) showOTP() {
	otp := widget.NewField("Code")
	c.Show(&formScreen{
		heading:    heading{title: "Prove the mobile number", step: stepNumber, text: otpText(c.enrolment)},
		form:       widget.NewForm(otp),
		back:       func() { c.confirmStop(c.showOTP) },
		extraKey:   widget.Key{Name: "*", Does: "New code"},
		extraPress: "*",
		extra:      func() { callWith(c, "Sending a code", c.staff.ResendOTP, c.enrolment.ID, c.showStage) },
		submit: func() {
			in := wire.EnrolmentOTP{EnrolmentRef: c.enrolmentRef(), Code: wire.Secret(otp.Value())}
			otp.Set("")
			callWith(c, "Checking the code", c.staff.ProveNumber, in, c.showStage)
		},
	})
}

// otpText says what became of the enrolment's OTP.
func otpText(e wire.Enrolment) []string {
	sent := "We sent six digits to the phone ending " + plain.Line(e.Customer.MobileEnding) + ". The customer types them in, within five minutes."
	switch e.Delivery {
	case wire.DeliveryFailed:
		return []string{widget.Caution.Render("! The code could not be sent. Press * to send another. If that fails too, see the kiosk's health.")}
	case wire.DeliveryUnknown:
		return []string{sent, widget.Caution.Render("! The SMS may not have gone. If none comes, press * for another.")}
	default:
		return []string{sent}
	}
}

const answersDiffer = "The two answers differ. Please type them again."

// clearPair empties a secret and its repeat, and puts the cursor on the first.
func clearPair(form *widget.Form, first, again *widget.Field) {
	first.Set("")
	again.Set("")
	form.Focus(first)
}

func (c *Console) showNewQuestion() {
	question := widget.NewField("Secret question")
	answer, answerAgain := widget.NewSecretField("Answer"), widget.NewSecretField("Answer again")
	form := widget.NewForm(question, answer, answerAgain)
	submit := func() {
		if form.FocusEmpty() {
			c.Warn("Please fill this in.")
			return
		}
		in := wire.Secrets{EnrolmentRef: c.enrolmentRef(), Question: question.Value(), Answer: wire.Secret(answer.Value())}
		differ := answer.Value() != answerAgain.Value()
		clearPair(form, answer, answerAgain)
		if differ {
			c.Warn(answersDiffer)
			return
		}
		callWith(c, "Saving", c.staff.ChooseSecrets, in, c.showStage)
	}
	const advice = "Staff, please look away. Ask yourself a question whose answer nobody can look up."
	c.showWithSuggestions(question, &formScreen{
		heading: heading{title: "The customer chooses a new question", step: stepSecrets, text: []string{advice}},
		form:    form,
		back:    func() { c.confirmStop(c.showNewQuestion) },
		submit:  submit,
	})
}

func (c *Console) showSecrets() {
	password, passwordAgain := widget.NewSecretField("Password"), widget.NewSecretField("Password again")
	question := widget.NewField("Secret question")
	answer, answerAgain := widget.NewSecretField("Answer"), widget.NewSecretField("Answer again")
	form := widget.NewForm(password, passwordAgain, question, answer, answerAgain)

	submit := func() {
		switch {
		case form.FocusEmpty():
			c.Warn("Please fill this in.")
		case password.Value() != passwordAgain.Value():
			clearPair(form, password, passwordAgain)
			c.Warn("The two passwords differ. Please type them again.")
		case answer.Value() != answerAgain.Value():
			clearPair(form, answer, answerAgain)
			c.Warn(answersDiffer)
		default:
			in := wire.Secrets{
				EnrolmentRef: c.enrolmentRef(),
				Password:     wire.Secret(password.Value()),
				Question:     question.Value(),
				Answer:       wire.Secret(answer.Value()),
			}
			clearPair(form, answer, answerAgain)
			clearPair(form, password, passwordAgain)
			callWith(c, "Saving", c.staff.ChooseSecrets, in, c.showStage)
		}
	}
	advice := fmt.Sprintf("Staff, please look away. A password has at least %d characters, and a few words make a good one. "+
		"Ask yourself a question whose answer nobody can look up.", wire.MinPassword)
	c.showWithSuggestions(question, &formScreen{
		heading: heading{title: "The customer chooses their secrets", step: stepSecrets, text: []string{advice}},
		form:    form,
		back:    func() { c.confirmStop(c.showSecrets) },
		submit:  submit,
	})
}
