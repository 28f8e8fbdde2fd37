package kiosk

import (
	"strings"
	"testing"
	"time"

	"trigate/internal/bank/banktest"
	"trigate/internal/bank/config"
	"trigate/internal/kiosk/station/stationtest"
	"trigate/internal/money"
	"trigate/internal/wire"
	"trigate/models/risk"
)

func TestAmountsAsPeopleTypeThem(t *testing.T) {
	r := start(t, func(s *config.Settings) {
		s.Limits.Transfer.Amount, s.Question.DailyLimit.Amount = 15_000*money.Unit, 15_000*money.Unit
	})
	r.reachAmount()
	for _, c := range []struct{ typed, amount, words string }{
		{"2500", "Rs 2,500.00", "Two thousand five hundred rupees"},
		{"12,000.50", "Rs 12,000.50", "Twelve thousand rupees and fifty paise"},
		{"Rs 500/-", "Rs 500.00", "Five hundred rupees"},
	} {
		r.Press(clearField, c.typed, enter)
		r.WaitFor("Check the transfer", "Amount "+c.amount, c.words)
		r.Press(esc)
	}
	for _, c := range []struct{ typed, message string }{
		{"", "No amount was given"},
		{"0", "more than zero"},
		{"-5", "cannot be negative"},
		{"99999999999999999999", "too large"},
		{"1.005", "at most two digits"},
		{"25,50", "out of place"},
		{"5k", "not an amount"},
		{"1,00,000", "at most Rs 15,000.00"},
	} {
		r.Press(clearField, c.typed, enter)
		r.WaitFor("How much", c.message)
	}
	r.Press(clearField)
	r.Paste("₹१०\n")
	r.Press(enter)
	r.WaitFor("Check the transfer", "Ten rupees")
}

func TestTooLittleBalance(t *testing.T) {
	r := start(t, func(s *config.Settings) {
		s.Limits.Transfer.Amount = 2 * banktest.Balance
		s.Limits.Daily.Amount = 2 * banktest.Balance
		s.Question.DailyLimit.Amount = 2 * banktest.Balance
	})
	r.reachAmount()
	r.Press("50000.01", enter)
	r.WaitFor("Your balance is too low")
	r.confirmAmount("50000")
	r.Press(r.nextOTP(), enter)
	r.payByQuestion("Rs 0.00")
}

func TestCodesWorkOnce(t *testing.T) {
	r := start(t)
	first := r.reachOTP()
	r.Press(first, enter)
	second := r.reachSecondOTP()
	r.Press(second, enter)
	r.wantPaid("Rs 49,900.00")

	r.Choose("Make another transfer")
	r.Choose(banktest.PayeeName)
	r.confirmAmount("100")
	fresh := r.nextOTP()
	r.Press(first, enter)
	r.WaitFor("code is not right")
	r.Press(fresh, enter)
	fresh = r.reachSecondOTP()
	r.Press(second, enter)
	r.WaitFor("code is not right")
	r.Press(fresh, enter)
	r.wantPaid("Rs 49,800.00")
}

func TestChangingTheAmountVoidsTheProofs(t *testing.T) {
	r := start(t)
	otp := r.reachOTP()
	for _, amount := range []string{"5,000", "9,000"} {
		r.WaitUntil("the transfer to be cancelled", func() bool {
			r.Press(esc)
			return strings.Contains(r.Text(), "The transfer was cancelled")
		})
		r.confirmAmount(amount)
		stale := otp
		otp = r.nextOTP()
		r.Press(stale, enter)
		r.WaitFor("code is not right")
		r.Press(otp, enter)
		r.WaitFor("Your secret question", "Sending Rs "+amount+".00")
	}
	r.payByQuestion("Rs 41,000.00")
}

func TestAnExpiredOTPIsReplacedAndCostsNoTry(t *testing.T) {
	r := start(t)
	expired := r.reachOTP()
	r.kiosk.Clock.Advance(46 * time.Second)
	r.bank.Clock.Advance(46 * time.Second)
	r.WaitFor("The code has expired", "No try was used")
	r.Press(expired)
	r.WaitFor("Code "+expired, "Press * for a new code")
	r.Press(enter)
	r.WaitFor("That code has expired", "Press Enter for a new code")
	r.Press(enter)
	otp := r.nextOTP()
	r.Press(expired, enter)
	r.WaitFor("That is the earlier code")
	r.Press(anotherOTP(otp), enter)
	r.WaitFor("2 tries left")
	r.Press(otp, enter)
	r.WaitFor("Your secret question")
}

func TestLargeTransferWithNoFaceEnrolledGoesToStaff(t *testing.T) {
	r := start(t, func(s *config.Settings) { s.Question.DailyLimit.Amount = 1000 * money.Unit })
	r.reachAmount()
	r.Press("1000.01", enter)
	r.WaitFor("How much", "Without your face or a passkey, you can send up to Rs 1,000.00", "Our staff can enrol your face", "○ SMS code")
	if opened := r.kiosk.Line.Count(wire.PostTransfer); opened != 0 {
		t.Errorf("the bank was asked for %d transfers", opened)
	}
	r.confirmAmount("1000")
	r.Press(r.nextOTP(), enter) // this would be wrong if the refused transfer had sent one
	r.payByQuestion("Rs 49,000.00")
}

func TestARegularCustomerSkipsTheOTP(t *testing.T) {
	r := start(t, func(s *config.Settings) { s.Risk.Mode = risk.Adaptive })
	r.enrolFace()
	r.kiosk.Camera.Show(stationtest.Scene{Person: stationtest.Customer})
	r.reachCamera()
	r.startFaceCheck()
	r.wantPaid("Rs 49,900.00")
	r.leave()

	r.reachAmount()
	r.confirmAmount("100")
	r.WaitFor("Press Enter to check and send")
	r.Press(esc)
	r.WaitFor("needs two codes")
	r.Choose("Look at the camera")
	r.startFaceCheck()
	r.wantPaid("Rs 49,800.00")
	r.WantNo("SMS code")
}
