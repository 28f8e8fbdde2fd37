package demo

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"net/netip"
	"slices"
	"strings"
	"time"

	"trigate/internal/bank/customers"
	"trigate/internal/bank/database"
	"trigate/internal/bank/threats"
	"trigate/internal/bank/txn"
	"trigate/internal/money"
	"trigate/internal/wire"
)

// This file invents a month of attempts for the dashboard. The bank's risk engine scores them.

const (
	// examplePrefix starts the user names of the month's customers, so that a search for the samples finds none.
	examplePrefix  = "example"
	examples       = 24
	exampleBalance = 200_000 * money.Unit
	monthDays      = 30
	day            = 24 * time.Hour
	// The branches open at nine in India. opening is that time in UTC.
	opening, tillClosing = 210 * time.Minute, 9 * time.Hour
	// openFor is how long the month's cases wait before its analyst closes them.
	openFor = 5 * day
)

var (
	usualPayees  = []string{"Example Grocer", "Example School", "Example Landlord"}
	muleAccounts = []wire.AccountNumber{"900000006601", "900000006602", "900000006603"}
	abroad       = []wire.Position{{Latitude: 25.20, Longitude: 55.27}, {Latitude: 1.35, Longitude: 103.82}, {Latitude: 13.76, Longitude: 100.50},
		{Latitude: 6.93, Longitude: 79.86}, {Latitude: 23.59, Longitude: 58.41}}
)

func (d *Demo) addMonth(ctx context.Context) error {
	m := newMonth(d.started)
	if _, err := d.bank.CustomerNamed(ctx, m.Customers[0].Username); err == nil {
		return nil // an earlier run has
	}
	var mules []threats.Key
	for _, account := range muleAccounts {
		mules = append(mules, threats.Key{Kind: threats.Account, Value: string(account)})
	}
	if err := d.bank.Fraud.ImportThreats(ctx, txn.Actor{}, "Example mule accounts", threats.Account, mules); err != nil {
		return err
	}
	return d.backfill(ctx, m.past)
}

type month struct {
	past
	random *rand.Rand
	now    time.Time
}

// newMonth invents the month. It is the same at each start, apart from its dates and how much of today has passed.
func newMonth(now time.Time) *month {
	m := &month{past: past{Began: now.Add(-monthDays * day)}, random: rand.New(rand.NewPCG(7, 30)), now: now} //nolint:gosec // no secret
	for who := range examples {
		m.Customers = append(m.Customers, customers.New{Username: fmt.Sprintf("%s%02d", examplePrefix, who+1), Name: fmt.Sprintf("Example Customer %02d", who+1),
			Mobile: fmt.Sprint("+91", 9000000101+who), Account: fmt.Sprint(100000000101 + who), Kiosk: townOf(who).kiosk(), Balance: exampleBalance})
		m.usualMonth(who)
	}
	m.troubles()
	slices.SortStableFunc(m.Attempts, func(a, b pastAttempt) int { return a.At.Compare(b.At) })
	return m
}

func townOf(who int) town { return towns[who%len(towns)] }

// usual returns a customer paying one of their three payees, at their own kiosk or by phone.
func (m *month) usual(who int, at time.Time) pastAttempt {
	payee := m.random.IntN(len(usualPayees))
	size := float64((who%5+2)*(payee+1)*300) * math.Exp(0.15*m.random.NormFloat64())
	a := pastAttempt{At: at, Username: m.Customers[who].Username, Occasion: wire.OnTransfer, Source: townOf(who).kiosk(), Typing: m.typing(who, 1),
		Payee: wire.AccountNumber(fmt.Sprint(200000010000 + 10*who + payee)), PayeeName: usualPayees[payee],
		Amount: money.Amount(size/10) * 10 * money.Unit, Outcome: wire.OutcomeVerified}
	if who%3 == 0 {
		a.Source, a.Device, a.Position = channelName, fmt.Sprint("example-phone-", who+1), new(townOf(who).at)
		a.Address = netip.AddrFrom4([4]byte{198, 51, 100, byte(who + 1)})
	}
	return a
}

func (m *month) typing(who int, slowness float64) wire.Timings {
	gaps := make(wire.Timings, 9)
	for i := range gaps {
		gaps[i] = slowness * float64(150+(who*31+i*57)%140) * math.Exp(0.06*m.random.NormFloat64())
	}
	return gaps
}

func (m *month) ago(days float64) time.Time { return m.now.Add(-time.Duration(days * float64(day))) }

// addSession adds a sign-in, and then its transfer.
func (m *month) addSession(transfer pastAttempt) {
	signIn := transfer
	signIn.At, signIn.Occasion, signIn.Payee, signIn.Amount, signIn.Outcome = transfer.At.Add(-time.Minute), wire.OnSignIn, "", 0, ""
	m.Attempts = append(m.Attempts, signIn, transfer)
}

// usualMonth adds a customer's ordinary transfers. It leaves the last days of the first few customers to troubles, which
// lock and freeze them.
func (m *month) usualMonth(who int) {
	const visitsADay, awayShare = 0.45, 0.06
	for days := monthDays - 1; days >= 0 && (who > 2 || days > 8); days-- {
		if m.random.Float64() > visitsADay {
			continue
		}
		a := m.usual(who, m.ago(float64(days)).Truncate(day).Add(opening+time.Duration(m.random.Int64N(int64(tillClosing)))))
		if away := towns[m.random.IntN(len(towns))]; m.random.Float64() < awayShare {
			if a.Position = &away.at; a.Device == "" {
				a.Source = away.kiosk()
			}
		}
		if a.At.Before(m.now) {
			m.addSession(a)
		}
	}
}

// takeover is a thief who has the password and the SIM, far from the customer's town.
func (m *month) takeover(who int, at time.Time) pastAttempt {
	a := m.usual(who, at)
	a.Source, a.Device, a.Position = channelName, fmt.Sprint("unknown-phone-", who+1), &abroad[who%len(abroad)]
	a.Address, a.Typing, a.SwappedAt = netip.AddrFrom4([4]byte{203, 0, 113, byte(who + 1)}), m.typing(who+7, 1.8), at.Add(-5*time.Hour)
	a.Payee, a.Amount, a.Outcome = muleAccounts[who%len(muleAccounts)], 10*a.Amount, wire.OutcomeAbandoned
	if who%2 == 1 {
		a.Source, a.Device, a.Position, a.Address = townOf(who+2).kiosk(), "", nil, netip.Addr{}
	}
	return a
}

// newPhone is the customer with a new phone and SIM, who is blocked all the same.
func (m *month) newPhone(who int, at time.Time) pastAttempt {
	a := m.usual(who, at)
	a.Source, a.Device, a.Position, a.SwappedAt = channelName, fmt.Sprint("example-new-phone-", who+1), new(townOf(who).at), at.Add(-day)
	return a
}

func (m *month) troubles() {
	for i, days := range []float64{7.2, 27.3, 25.1, 22.2, 21.3, 18.1, 16.2, 15.3, 15.1, 12.2, 10.3, 8.1, 6.2, 4.3, 3.1, 2.2, 1.1, 0.3, 0.04} {
		who, at := i+2, m.ago(days)
		a, review := m.takeover(who, at), database.Handling{Mark: database.Fraud, Note: "Called the customer at their branch, who was not there"}
		if i%3 == 2 {
			a, review = m.newPhone(who, at), database.Handling{Mark: database.FalseAlarm, Note: "The customer came in with their new phone"}
		}
		if m.now.Sub(at) > openFor {
			review.Staff, review.Handled = "example analyst", at.Add(40*time.Minute)
			a.Review, a.Freeze = review, i == 0
		}
		m.Attempts = append(m.Attempts, a)
	}
	for who, days := range []float64{2.3, 0.2} {
		a := m.usual(who, m.ago(days))
		a.Source, a.Device, a.Position, a.Address = townOf(who+1).kiosk(), "", nil, netip.Addr{}
		a.Outcome = wire.OutcomeFailed
		m.addSession(a)
	}
	for i, payee := range []wire.AccountNumber{"200000020001", muleAccounts[0]} {
		a := m.usual(examples-1-i, m.ago(0.5-0.2*float64(i)))
		a.Occasion, a.Payee, a.PayeeName, a.Amount, a.Outcome = wire.OnNewPayee, payee, []string{"Example Tailor", "Example Prize Office"}[i], 0, ""
		m.Attempts = append(m.Attempts, a)
	}
}

func isExample(username string) bool { return strings.HasPrefix(username, examplePrefix) }
