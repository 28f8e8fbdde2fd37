package kiosk

import "testing"

func TestAnOpenListShowsAnApprovalAndStaysIdle(t *testing.T) {
	r := start(t)
	shop := r.bank.AddPayee(r.username, "Sample Shop", "900800701")
	r.signIn()
	r.Choose("Send money")
	r.WaitFor("waiting for approval")
	r.bank.ApprovePayee(shop)
	r.WaitFor("Your new payee can be paid now")
	r.WantNo("waiting for approval")
	if idle := r.screens.IdleFor(); idle < payeePollInterval {
		t.Errorf("the kiosk has been idle for only %v", idle)
	}
	r.Choose("Sample Shop")
	r.WaitFor("How much")
}
