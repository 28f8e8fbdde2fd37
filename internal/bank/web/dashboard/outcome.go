package dashboard

import (
	"trigate/internal/bank/database"
	"trigate/internal/wire"
	"trigate/models/risk"
)

// outcome is what came of a decision, as a tag and a sentence. It is zero if there is nothing to say.
type outcome struct{ Label, Tone, Meaning string }

var paymentOutcomes = map[wire.PaymentStatus]outcome{
	wire.PaymentPosted:       {"Paid", "good", "The money has left the account."},
	wire.PaymentPending:      {"Pending", "caution", "The core has not answered yet, so the money may have moved."},
	wire.PaymentDeclined:     {"Not paid: declined", "", "The core refused the payment, or never got it."},
	wire.PaymentReversing:    {"Reversing", "caution", "The money may have moved, and the core has been asked to give it back."},
	wire.PaymentReversed:     {"Reversed", "", "Any money that left the account is back in it."},
	wire.PaymentUnderEnquiry: {"Under enquiry", "bad", "The money may have moved. Only the core's books can tell."},
	wire.PaymentReturned:     {"Not paid: returned", "", "Staff found that the core's books do not hold the payment."},
}

// outcomeOf says of a transfer whether its money moved, and of any other event whether it went through.
func outcomeOf(d database.Decision) outcome {
	switch {
	case d.Occasion != wire.OnTransfer:
		return changeOutcome(d.Outcome)
	case d.Device.Name != "":
		return channelOutcome(d)
	}
	return kioskOutcome(d)
}

func changeOutcome(o wire.Outcome) outcome {
	switch o {
	case wire.OutcomeVerified, wire.OutcomePassed:
		return outcome{"Completed", "", "Every check that was asked for was passed."}
	case wire.OutcomeFailed:
		return outcome{"Failed a check", "caution", "A check was failed, so it did not go through."}
	case wire.OutcomeAbandoned:
		return outcome{"Not completed", "", "It was given up or stopped before its end."}
	}
	return outcome{}
}

// channelOutcome never says "paid": another channel makes its own payments, and reports only how its checks ended.
func channelOutcome(d database.Decision) outcome {
	const askThem = " Only its own records show whether money moved."
	if d.Action == risk.Block {
		return outcome{"Told not to pay", "", "The channel was told to refuse the transfer." + askThem}
	}
	switch d.Outcome {
	case wire.OutcomeVerified, wire.OutcomePassed:
		return outcome{"Reported as passed", "good", "The channel reported that its checks were passed, so it has probably paid." + askThem}
	case wire.OutcomeFailed:
		return outcome{"Reported as failed", "", "The channel reported that a check was failed." + askThem}
	case wire.OutcomeAbandoned:
		return outcome{"Reported as given up", "", "The channel reported that the transfer was given up." + askThem}
	}
	return outcome{"Not reported", "caution", "The channel has not said how the transfer ended." + askThem}
}

// kioskOutcome goes by the payment. The assessment's own outcome says only how the factors ended.
func kioskOutcome(d database.Decision) outcome {
	switch {
	case d.Payment != "":
		return paymentOutcomes[d.Payment]
	case d.IsOpen:
		return outcome{"Not paid yet", "caution", "The transfer still waits for its checks."}
	case d.IsLost:
		return outcome{"Not known", "caution", "The transfer was open in a backup that was restored, and may have been paid since."}
	case d.Action == risk.Block:
		return outcome{"Not paid", "", "The transfer was blocked."}
	case d.Outcome == wire.OutcomeFailed:
		return outcome{"Not paid", "", "A check was failed."}
	case d.Outcome == wire.OutcomeVerified:
		return outcome{"No payment on record", "", "Every check was passed, but this bank holds no payment for the transfer."}
	}
	return outcome{"Not paid", "", "The transfer was given up or refused before its last check."}
}
