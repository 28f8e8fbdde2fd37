package bank_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"trigate/internal/bank/banktest"
	"trigate/internal/bank/config"
	"trigate/internal/bank/database"
	"trigate/internal/bank/message"
	"trigate/internal/kiosk/bankclient"
	"trigate/internal/wire"
)

func paidAlertsOn(channels ...message.Channel) func(*config.Settings) {
	return func(s *config.Settings) { s.Notifications = config.Notifications{message.Paid: channels} }
}

// awaitNotifications waits for the queue to read as given, one "state tries" for each notification.
func awaitNotifications(t *testing.T, rig *banktest.Rig, want ...string) {
	t.Helper()
	banktest.Eventually(t, fmt.Sprint("the notifications ", want), func() bool {
		queued, err := rig.Notifications.Latest(t.Context(), 99, false)
		must(t, err)
		return slices.EqualFunc(queued, want, func(a database.Notification, want string) bool {
			return fmt.Sprint(a.State, " ", a.Tries) == want && (a.State != database.NotificationWaiting || a.Tries == 0 || a.Reason != "")
		})
	})
}

func lock(t *testing.T, kiosk *banktest.Kiosk, username string) {
	t.Helper()
	var last wire.Problem
	for range 3 {
		last = problem(kiosk.TrySignIn(t.Context(), username, "a wrong password"))
	}
	wantCause(t, last, wire.Locked)
}

func TestNotificationsReachEveryChannelAndHoldNothingPrivate(t *testing.T) {
	services := banktest.StartServices(t)
	rig, v := start(t, services.Use, func(s *config.Settings) { s.Notifications[message.Paid] = message.Channels() })
	for _, c := range []struct {
		cause func()
		want  string
	}{
		{func() { v.Reach(wire.StepPaid, sum) }, "Rs 500.00"},
		{func() { v.Do(wire.PostPayee, wire.NewPayee{Name: "Sample Other", Account: "555444333"}) }, "(Sample Other) was added"},
		{func() { lock(t, v.Kiosk, "sample1") }, "locked after wrong tries at 4 Mar 12:00"},
	} {
		c.cause()
		for channel, to := range map[message.Channel]string{
			message.SMS: string(banktest.Mobile), message.Voice: string(banktest.Mobile), message.Mail: banktest.Email, message.Push: string(v.Customer.ID),
		} {
			got := services.Next(channel)
			private := slices.ContainsFunc([]string{"49,500", "50,000", "100200001", banktest.PayeeAccount, "555444333"}, func(s string) bool { return strings.Contains(got.Text, s) })
			if got.To != to || !strings.Contains(got.Text, c.want) || private {
				t.Errorf("got %+v, want %q", got, c.want)
			}
		}
	}
	lock(t, v.Kiosk, "nobody")
	awaitNotifications(t, rig, slices.Repeat([]string{"sent 1"}, 12)...)
}

func TestANotificationOutlivesAnOutageAndARestartAndComesOnce(t *testing.T) {
	services := banktest.StartServices(t)
	rig, v := start(t, services.Use, paidAlertsOn(message.Mail, message.SMS))
	services.SetDown(message.SMS, true)
	v.Reach(wire.StepPaid, sum)
	services.Next(message.Mail)
	awaitNotifications(t, rig, "waiting 1", "sent 1")

	rig.Restart()
	services.SetDown(message.SMS, false)
	rig.Clock.Advance(time.Minute)
	awaitNotifications(t, rig, "sent 2", "sent 1")
	if services.Unread(message.SMS) != 1 || services.Unread(message.Mail) != 0 {
		t.Error("a notification came twice, or not at all")
	}
}

func TestAnOldNotificationIsGivenUp(t *testing.T) {
	services := banktest.StartServices(t)
	rig, v := start(t, services.Use, paidAlertsOn(message.Push))
	services.SetDown(message.Push, true)
	v.Reach(wire.StepPaid, sum)
	awaitNotifications(t, rig, "waiting 1")
	rig.Clock.Advance(24 * time.Hour)
	services.SetDown(message.Push, false)
	rig.Restart()
	awaitNotifications(t, rig, "failed 1")
}

func nextNotification(t *testing.T, kiosk *banktest.Kiosk) *wire.SMS {
	t.Helper()
	notification, err := bankclient.Call[wire.Notification](t.Context(), kiosk.Client, wire.PostNextNotification, "", bankclient.None{})
	must(t, err)
	return notification.SMS
}

func reportNotification(t *testing.T, kiosk *banktest.Kiosk, id wire.MessageID, delivery wire.Delivery) {
	t.Helper()
	_, err := bankclient.Call[wire.Notification](t.Context(), kiosk.Client, wire.PostNotificationDelivery, "", wire.DeliveryReport{Message: id, Delivery: delivery})
	must(t, err)
}

func TestWithNoGatewayOnlyAKioskThatKnowsTheCustomerCarriesANotification(t *testing.T) {
	rig, v := start(t)
	other := rig.Kiosk()
	lock(t, other, rig.Customer().Username)
	lock(t, other, "sample1")
	if got := nextNotification(t, other); got != nil {
		t.Fatalf("a kiosk that only guessed learned %s", got.To)
	}
	notification := nextNotification(t, v.Kiosk)
	if notification == nil || notification.To != banktest.Mobile || nextNotification(t, v.Kiosk) != nil {
		t.Fatalf("the notification was not given once: %+v", notification)
	}
	reportNotification(t, other, notification.ID, wire.DeliverySent)

	rig.Clock.Advance(10 * time.Minute) // the kiosk lost power, and never reported
	reportNotification(t, v.Kiosk, nextNotification(t, v.Kiosk).ID, wire.DeliveryFailed)
	rig.Clock.Advance(time.Minute)
	reportNotification(t, v.Kiosk, nextNotification(t, v.Kiosk).ID, wire.DeliveryUnknown)
	if rig.Clock.Advance(time.Hour); nextNotification(t, v.Kiosk) != nil {
		t.Error("a notification that may have gone was repeated")
	}
	awaitNotifications(t, rig, "unknown 3", "failed 0")
}

func TestAnOutcomeIsToldOnceAndOnlyWhenAsked(t *testing.T) {
	_, v := start(t, func(s *config.Settings) { s.Notifications[message.Paid] = nil })
	for step, want := range map[wire.Step]string{wire.StepFace: "was NOT sent", wire.StepPaid: "was sent"} {
		id := v.Reach(wire.StepFace, sum).Transfer.ID
		if step == wire.StepPaid {
			v.Do(wire.PostFace, v.Verdict(true))
		}
		for _, tell := range []bool{false, true, true} {
			_, err := bankclient.Call[wire.TransferStatus](t.Context(), v.Kiosk.Client, wire.PostStatusEnquiry, "", wire.StatusEnquiry{Transfer: id, Tell: tell})
			must(t, err)
			if !tell {
				wantNil(t, nextNotification(t, v.Kiosk))
			}
		}
		if got := nextNotification(t, v.Kiosk); got == nil || !strings.Contains(string(got.Text), want+". Ref "+string(id)) {
			t.Errorf("%s: no notification that says %q", step, want)
		}
		wantNil(t, nextNotification(t, v.Kiosk))
	}
}

func wantNil(t *testing.T, notification *wire.SMS) {
	t.Helper()
	if notification != nil {
		t.Errorf("a notification too many: %s", string(notification.Text))
	}
}
