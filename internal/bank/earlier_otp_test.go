package bank_test

import (
	"testing"

	"trigate/internal/bank/banktest"
	"trigate/internal/bank/config"
	"trigate/internal/wire"
)

func TestEachEarlierOTPIsExcusedOnceAndApprovesNothing(t *testing.T) {
	_, v := start(t, func(s *config.Settings) { s.OTP.ResendDelay.Duration = 0 })
	for _, step := range []wire.Step{wire.StepOTP, wire.StepSecondOTP} {
		first := v.Reach(step, sum).RightOTP()
		second := v.Do(wire.PostResend, nil).RightOTP()
		reportFailedOTP(v.Do(wire.PostResend, nil))
		v.Do(wire.PostResend, nil)
		wantCause(t, problem(v.Try(wire.PostOTP, second)), wire.EarlierOTP)
		wantCause(t, problem(v.Try(wire.PostOTP, first)), wire.EarlierOTP)
		if got := problem(v.Try(wire.PostOTP, first)); got.Cause != wire.WrongOTP || got.TriesLeft != 2 {
			t.Errorf("at %s, typing it again gives %+v", step, got)
		}
		if v.Do(wire.GetSession, nil).Step != step || v.Do(wire.PostOTP, v.RightOTP()).Step == step {
			t.Errorf("at %s, the step is now %s", step, v.Step)
		}
	}
}

func TestARecoverysEarlierOTPIsExcusedOnce(t *testing.T) {
	_, home := lockedAtHome(t)
	first := string(beginRecovery(t, home, "sample1").SMS.Text)
	second := string(beginRecovery(t, home, "100200001").SMS.Text)
	wantCause(t, problem(enterRecoveryOTP(t, home, first)), wire.EarlierOTP)
	if got := problem(enterRecoveryOTP(t, home, first)); got.Cause != wire.WrongOTP || got.TriesLeft != 2 {
		t.Errorf("typing it again gives %+v", got)
	}
	// An OTP that the kiosk has seen says nothing about another name.
	beginRecovery(t, home, "nobody")
	wantCause(t, problem(enterRecoveryOTP(t, home, second)), wire.WrongOTP)
	reply, err := enterRecoveryOTP(t, home, string(beginRecovery(t, home, "81234 56789").SMS.Text))
	if err != nil || reply.Session.Step != wire.StepFace {
		t.Errorf("a recovery by mobile number is at %q: %v", reply.Session.Step, err)
	}
}

func TestAnEnrolmentsEarlierOTPIsExcusedOnce(t *testing.T) {
	t.Parallel()
	rig := banktest.Start(t, func(s *config.Settings) { s.OTP.ResendDelay.Duration = 0 })
	console := rig.Console(rig.Kiosk(), wire.Operator)
	e := console.Begin(banktest.Applicant(1)).Reach(wire.StageOTP)
	first := e.OTP
	e.Do(wire.PostEnrolmentResend, e.Ref)
	for _, want := range []wire.Cause{wire.EarlierOTP, wire.WrongOTP} {
		wantCause(t, problem(banktest.Try[wire.Enrolment](console, wire.PostEnrolmentOTP, wire.EnrolmentOTP{EnrolmentRef: e.Ref, Code: first})), want)
	}
}
