package bank_test

import (
	"bytes"
	"encoding/json"
	"net/http"
	"path"
	"strings"
	"testing"
	"time"

	"github.com/go-webauthn/webauthn/protocol"

	"trigate/internal/bank/banktest"
	"trigate/internal/bank/fleet"
	"trigate/internal/bank/message"
	"trigate/internal/bank/web/phone"
	"trigate/internal/kiosk/bankclient"
	"trigate/internal/wire"
)

// handset is a phone that has opened a link.
type handset struct {
	phone.View
	w     pocket
	token wire.Secret
}

// pocket is a world whose customer has a passkey.
type pocket struct {
	world
	key *banktest.Authenticator
}

func newPocket(t *testing.T) pocket {
	w := pocket{world: newWorld(t, banktest.WithPages)}
	w.key = w.Authenticator()
	v := w.reachNewPasskey()
	w.scanIn(v).sign(phone.Order{}).wantStage(wire.PhoneDone)
	v.Do(wire.DeleteSession, nil)
	return w
}

func (w pocket) reachNewPasskey() *banktest.Session {
	v := w.signIn(w.home, nil).Do(wire.PostPasskey, nil)
	return v.Do(wire.PostOTP, v.RightOTP()).Do(wire.PostProof, byFace).Do(wire.PostChallenge, nil).Do(wire.PostFace, v.Verdict(true))
}

var byFace, byPasskey = wire.ProofChoice{Proof: wire.ProofFace}, wire.ProofChoice{Proof: wire.ProofPasskey}

func (h *handset) try(route string, body any) wire.Problem {
	t := h.w.t
	t.Helper()
	text, err := json.Marshal(body)
	must(t, err)
	request, err := http.NewRequestWithContext(t.Context(), http.MethodPost, h.w.Pages()+"/phone/"+route, bytes.NewReader(text))
	must(t, err)
	request.Close = true
	request.Header.Set("Authorization", "Bearer "+string(h.token))
	response, err := http.DefaultClient.Do(request)
	must(t, err)
	defer response.Body.Close()
	var refusal wire.Problem
	if response.StatusCode != http.StatusOK {
		must(t, json.NewDecoder(response.Body).Decode(&refusal))
		return refusal
	}
	h.View = phone.View{}
	must(t, json.NewDecoder(response.Body).Decode(&h.View))
	if h.Token != "" {
		h.token = h.Token
	}
	return refusal
}

func (h *handset) do(route string, body any) *handset {
	h.w.t.Helper()
	wantCause(h.w.t, h.try(route, body), "")
	return h
}

func (h *handset) wantStage(want wire.PhoneStage) *handset {
	h.w.t.Helper()
	if h.do("look", wire.Done{}); h.Stage != want {
		h.w.t.Fatalf("the phone is at %s, want %s: %s", h.Stage, want, h.Ending)
	}
	return h
}

func (h *handset) answer(key *banktest.Authenticator, order phone.Order) phone.Answer {
	h.w.t.Helper()
	return phone.Answer{Order: order, Credential: key.Answer(h.do("ask", order).Challenge.Options)}
}

func (h *handset) sign(order phone.Order) *handset {
	h.w.t.Helper()
	return h.do("answer", h.answer(h.w.key, order))
}

func codeOf(link wire.Secret) phone.Typed {
	return phone.Typed{Text: wire.Secret(path.Base(string(link)))}
}

func (w pocket) scan(screen func() wire.Handoff) *handset {
	w.t.Helper()
	return (&handset{w: w}).do("claim", codeOf(screen().Link)).do("match", phone.Typed{Text: wire.Secret(screen().Number)})
}

func (w pocket) scanIn(v *banktest.Session) *handset {
	w.t.Helper()
	if v.Step == wire.StepPasskey {
		return w.scan(func() wire.Handoff { return *v.Do(wire.PostPhone, nil).Phone })
	}
	h := (&handset{w: w}).do("claim", codeOf(v.Do(wire.PostPhone, nil).Phone.Link))
	wantCause(w.t, h.try("match", phone.Typed{Text: wire.Secret(h.Number)}), wire.OutOfOrder)
	wantCause(w.t, h.try("ask", phone.Order{}), wire.OutOfOrder)
	v.Do(wire.PostPhoneNumber, wire.OTPEntry{Code: wire.Secret(h.Number)})
	return h
}

func (w pocket) welcome() wire.Handoff {
	w.t.Helper()
	handoff, err := bankclient.Call[wire.Handoff](w.t.Context(), w.home.Client, wire.PostTouchFree, "", bankclient.None{})
	must(w.t, err)
	return handoff
}

// ordering signs in at the welcome screen, and gives an order for the first payee.
func (w pocket) ordering() (*handset, phone.Order) {
	w.t.Helper()
	h := w.scan(w.welcome).sign(phone.Order{}).wantStage(wire.PhoneOrder)
	return h, phone.Order{Payee: h.Payees[0].ID, Amount: "Rs 1,250"}
}

func (w pocket) tryBegin(kiosk *banktest.Kiosk, handoff wire.HandoffID) (wire.Reply, error) {
	return bankclient.Call[wire.Reply](w.t.Context(), kiosk.Client, wire.PostTouchFreeSession, "", wire.TouchFree{Handoff: handoff, Transfer: wire.NewTransferID()})
}

// atFace takes a touch-free transfer as far as the kiosk's camera.
func (w pocket) atFace() (*handset, *banktest.Session) {
	w.t.Helper()
	h, order := w.ordering()
	h.sign(order)
	reply, err := w.tryBegin(w.home, w.welcome().ID)
	must(w.t, err)
	return h, w.home.Resume(w.t, reply)
}

func TestATouchFreeTransferShowsNothingUntilTheFace(t *testing.T) {
	w := newPocket(t)
	w.wantNext(message.SMS, "A passkey was added")
	h, v := w.atFace()
	if shown, _ := json.Marshal(v.Do(wire.GetSession, nil).Session); strings.Contains(string(shown), "Sample") || strings.Contains(string(shown), "125000") || v.Customer.Balance != 0 {
		t.Errorf("the kiosk is shown %s", shown)
	}
	onlyFace := func() {
		t.Helper()
		for route, body := range map[wire.Route]any{
			wire.PostProof: byQuestion, wire.PostTransfer: wire.NewTransfer{ID: wire.NewTransferID(), Payee: "any", Amount: 1},
			wire.PostPasskey: nil, wire.PostRenewal: nil, wire.PostPayee: wire.NewPayee{Name: "Sample", Account: "123456789"},
		} {
			wantCause(t, problem(v.Try(route, body)), wire.OutOfOrder)
		}
	}
	onlyFace()
	h.wantStage(wire.PhoneFace)
	if v.Do(wire.PostChallenge, nil).Do(wire.PostFace, v.Verdict(true)); v.Receipt.Closing != banktest.Balance-1250_00 {
		t.Errorf("got %+v", v.Receipt)
	}
	onlyFace()
	if h.wantStage(wire.PhoneDone); !strings.Contains(h.Ending, "Rs 1,250.00 was accepted for sending") {
		t.Errorf("the phone says %q", h.Ending)
	}
	h.do("leave", wire.Done{})
	wantCause(t, problem(v.Try(wire.GetSession, nil)), wire.NoSession)
}

func TestAQRCodeWorksOnceAndBriefly(t *testing.T) {
	w := newPocket(t)
	claim := func(link wire.Secret) wire.Problem { return (&handset{w: w}).try("claim", codeOf(link)) }
	old := w.welcome().Link
	w.Clock.Advance(89 * time.Second)
	fresh := w.welcome().Link
	wantCounts(t, together(5, func(int) wire.Problem { return claim(old) }), map[wire.Cause]int{"": 1, wire.LinkSpent: 4})
	wantCause(t, claim(fresh), wire.LinkSpent)

	w.Clock.Advance(time.Minute)
	late := w.welcome().Link
	w.Clock.Advance(90 * time.Second)
	wantCause(t, claim(late), wire.LinkSpent)

	// A forwarded QR code leaves its phone guessing at the number.
	h := (&handset{w: w}).do("claim", codeOf(w.welcome().Link))
	wantCause(t, h.try("ask", phone.Order{}), wire.OutOfOrder)
	number := phone.Typed{Text: wire.Secret(w.welcome().Number)}
	for _, want := range []wire.Cause{wire.WrongNumber, wire.WrongNumber, ""} {
		wantCause(t, h.try("match", phone.Typed{Text: "x"}), want)
	}
	h.do("match", number).wantStage(wire.PhoneStopped)
	if strings.Contains(w.Stored()+w.Log(), path.Base(string(old))) || strings.Contains(w.Stored()+w.Log(), string(h.token)) {
		t.Error("a QR code or token is stored or logged")
	}
}

func TestASignatureFitsOnlyItsOwnOrderOnce(t *testing.T) {
	w := newPocket(t)
	w.ApprovePayee(w.AddPayee(w.username, "Sample Other", "111222333"))
	for name, spoil := range map[string]func(*handset, phone.Order) phone.Answer{
		"amount": func(h *handset, o phone.Order) phone.Answer {
			return phone.Answer{Order: phone.Order{Payee: o.Payee, Amount: "1250.01"}, Credential: h.answer(w.key, o).Credential}
		},
		"payee": func(h *handset, o phone.Order) phone.Answer {
			return phone.Answer{Order: phone.Order{Payee: h.Payees[1].ID, Amount: o.Amount}, Credential: h.answer(w.key, o).Credential}
		},
		"challenge": func(h *handset, o phone.Order) phone.Answer {
			defer h.do("ask", o)
			return h.answer(w.key, o)
		},
		"origin": func(h *handset, o phone.Order) phone.Answer {
			elsewhere := *w.key
			elsewhere.Origin = "http://localhost:1"
			return h.answer(&elsewhere, o)
		},
		"verification": func(h *handset, o phone.Order) phone.Answer {
			unlocked := *w.key
			unlocked.Unverified = true
			return h.answer(&unlocked, o)
		},
		"key": func(h *handset, o phone.Order) phone.Answer { return h.answer(w.Authenticator(), o) },
	} {
		h, order := w.ordering()
		answer := spoil(h, order)
		if got := h.try("answer", answer); got.Cause != wire.WrongPasskey {
			t.Errorf("another %s: got %+v", name, got)
		}
		wantCause(t, h.try("answer", answer), wire.OutOfOrder)
		h.do("leave", wire.Done{})
	}
	h, order := w.ordering()
	wantCause(t, h.try("ask", phone.Order{Payee: order.Payee, Amount: "100001"}), wire.OverLimit)
	h.sign(order)
	signed := w.welcome().ID
	wantCause(t, problem(w.tryBegin(w.Kiosk(), signed)), wire.OutOfOrder)
	wantCounts(t, together(4, func(int) wire.Problem { return problem(w.tryBegin(w.home, signed)) }), map[wire.Cause]int{"": 1, wire.OutOfOrder: 3})
}

func TestAPasskeysChallengeHasAtLeast64BitsAndIsNeverRepeated(t *testing.T) {
	w := newPocket(t)
	for ceremony, h := range map[string]*handset{"adding": w.scanIn(w.reachNewPasskey()), "signing": w.scan(w.welcome)} {
		ask := func() []byte {
			var options struct{ Challenge protocol.URLEncodedBase64 }
			must(t, json.Unmarshal(h.do("ask", phone.Order{}).Challenge.Options, &options))
			return options.Challenge
		}
		if first, second := ask(), ask(); len(first) < 8 || bytes.Equal(first, second) {
			t.Errorf("%s: the challenges are %x and %x", ceremony, first, second)
		}
	}
}

func TestAClonedPasskeyIsRefusedRemovedAndReported(t *testing.T) {
	w := newPocket(t)
	clone := *w.key
	h, _ := w.ordering()
	h.do("leave", wire.Done{})
	h = w.scan(w.welcome)
	wantCause(t, h.try("answer", h.answer(&clone, phone.Order{})), wire.WrongPasskey)
	w.wantNext(message.SMS, "seems to have been copied")
	wantCause(t, h.try("answer", h.answer(w.key, phone.Order{})), wire.WrongPasskey)
}

func TestWrongFacesAtAForwardedQRCodeLockNobody(t *testing.T) {
	w := newPocket(t)
	h, v := w.atFace()
	for range 2 {
		wantCause(t, problem(v.Do(wire.PostChallenge, nil).Try(wire.PostFace, v.Verdict(false))), wire.WrongFace)
	}
	wantCause(t, problem(v.Try(wire.PostChallenge, nil)), wire.NoSession)
	h.wantStage(wire.PhoneStopped)
	w.scan(w.welcome).sign(phone.Order{}).wantStage(wire.PhoneStopped)
	w.signIn(w.home, nil).Reach(wire.StepPaid, 100)
}

func TestRiskBlocksATouchFreeTransferToo(t *testing.T) {
	w := newPocket(t)
	w.swapSIM()
	w.home = w.KioskAt(fleet.Site{At: &delhi})
	h, order := w.ordering()
	h.sign(order)
	wantCause(t, problem(w.tryBegin(w.home, w.welcome().ID)), wire.Declined)
	h.wantStage(wire.PhoneStopped)
	wantBalance(t, w.Rig, w.username, banktest.Balance)
}

func TestAFreezeStopsAPhoneBeforeAndAfterItSigns(t *testing.T) {
	w := newPocket(t)
	signed, order := w.ordering()
	signed.sign(order)
	w.Dashboard(wire.Analyst).Do(w.customerPage() + "/freeze")
	wantCause(t, problem(w.tryBegin(w.home, w.welcome().ID)), wire.Declined)
	if h := w.scan(w.welcome).sign(phone.Order{}).wantStage(wire.PhoneStopped); len(h.Payees) > 0 {
		t.Errorf("a frozen customer's phone shows %v", h.Payees)
	}
	wantBalance(t, w.Rig, w.username, banktest.Balance)
}

func TestAPasskeyIsAThirdFactorAndTheStepUp(t *testing.T) {
	w := newPocket(t)
	w.swapSIM()
	v := w.signIn(w.home, nil).Reach(wire.StepOTP, 100)
	wantCause(t, problem(v.Try(wire.PostProof, byPasskey)), wire.OutOfOrder)
	wantCause(t, problem(v.Try(wire.PostProof, byFace)), wire.OutOfOrder)
	v.Do(wire.PostOTP, v.RightOTP())
	wantCause(t, problem(v.Try(wire.PostProof, byQuestion)), wire.ProofClosed)

	// What a phone signed for one transfer does not pay the next.
	h := w.scanIn(v.Do(wire.PostProof, byPasskey))
	stale := h.answer(w.key, phone.Order{})
	v.Reach(wire.StepChoose, 900_00).Do(wire.PostProof, byPasskey).Do(wire.PostPhone, nil)
	h.do("answer", stale).wantStage(wire.PhoneStopped)
	h = w.scanIn(v)
	stale = h.answer(w.key, phone.Order{})
	v.Do(wire.DeletePhone, nil)
	h.do("answer", stale).wantStage(wire.PhoneStopped)
	wantBalance(t, w.Rig, w.username, banktest.Balance)

	h = w.scanIn(v.Do(wire.PostProof, byPasskey))
	if asked := h.do("ask", phone.Order{Amount: "1"}).Challenge; asked.Amount != "Rs 900.00" || asked.Payee.Name != banktest.PayeeName {
		t.Errorf("the phone shows %+v", asked)
	}
	h.sign(phone.Order{}).wantStage(wire.PhoneDone)
	if reply, err := v.Try(wire.PostPhone, nil); err != nil || reply.Session.Receipt == nil || reply.DeviceToken == "" {
		t.Errorf("the kiosk got %+v, %v", reply, err)
	}
}

func TestAPasskeyIsAddedOnlyAfterTheThirdFactorAndCanBeRemoved(t *testing.T) {
	w := newPocket(t)
	v := w.signIn(w.home, nil).Do(wire.PostPasskey, nil)
	if v.Do(wire.PostPhone, nil); v.Phone != nil || v.Do(wire.PostOTP, v.RightOTP()).Do(wire.PostPhone, nil).Phone != nil {
		t.Fatal("a phone was offered before the third factor")
	}
	v, first := w.reachNewPasskey(), w.key
	wantCause(t, problem(v.Try(wire.PostPassword, wire.NewPassword{Password: "kettle moon river"})), wire.OutOfOrder)
	w.key = w.Authenticator()
	w.key.Unverified = true
	h := w.scanIn(v)
	wantCause(t, h.try("answer", h.answer(w.key, phone.Order{})), wire.WrongPasskey)
	w.key.Unverified = false
	h.sign(phone.Order{})

	v.Do(wire.GetSession, nil).Do(wire.PostPasskeyRemoval, wire.PasskeyChoice{Passkey: v.Passkeys[0].ID})
	w.wantNext(message.SMS, "A passkey was removed")
	h = w.scan(w.welcome)
	wantCause(t, h.try("answer", h.answer(first, phone.Order{})), wire.WrongPasskey)
	h.do("leave", wire.Done{})

	_, touchFree := w.atFace()
	if banktest.Must[wire.Record](w.Console(w.home, wire.Operator), wire.PostStaffPasskeys, wire.CustomerRef{Customer: v.Customer.ID}).Passkeys != 0 {
		t.Error("staff left a passkey")
	}
	wantCause(t, problem(touchFree.Try(wire.PostChallenge, nil)), wire.NoSession)
}

func TestTheCustomerIsNotifiedOfEachNewPasskey(t *testing.T) {
	w := pocket{world: newWorld(t, banktest.WithPages)}
	for range 2 {
		w.key = w.Authenticator()
		w.scanIn(w.reachNewPasskey()).sign(phone.Order{}).wantStage(wire.PhoneDone)
		for channel, want := range map[message.Channel]string{message.SMS: string(banktest.Mobile), message.Mail: banktest.Email} {
			if got := w.wantNext(channel, "A passkey was added").To; got != want {
				t.Errorf("the %s went to %s", channel, got)
			}
		}
	}
}

func TestTheQuestionAddsAPasskeyOnlyWithNoFaceAndAfterADay(t *testing.T) {
	w := newPocket(t)
	v := w.signIn(w.home, nil).Do(wire.PostPasskey, nil)
	wantCause(t, problem(v.Do(wire.PostOTP, v.RightOTP()).Try(wire.PostProof, byQuestion)), wire.ProofClosed)

	faceless, _ := w.Faceless()
	w.username, w.key = faceless.Username, w.Authenticator()
	v = w.signIn(w.home, nil).Do(wire.PostPasskey, nil)
	v.Do(wire.PostOTP, v.RightOTP()).Do(wire.PostProof, byQuestion).Do(wire.PostAnswer, wire.Answer{Answer: banktest.Answer}).Do(wire.PostOTP, v.RightOTP())
	w.scanIn(v).sign(phone.Order{}).wantStage(wire.PhoneDone)
	wantCause(t, problem(v.Do(wire.GetSession, nil).Reach(wire.StepChoose, 100).Try(wire.PostProof, byPasskey)), wire.ProofClosed)
	w.Clock.Advance(24 * time.Hour)
	w.scanIn(w.signIn(w.home, nil).Reach(wire.StepChoose, 45_000_00).Do(wire.PostProof, byPasskey)).sign(phone.Order{}).wantStage(wire.PhoneDone)
}

func TestAPhoneHearsOfATransferThatWasPaidAnotherWay(t *testing.T) {
	w := newPocket(t)
	v := w.signIn(w.home, nil).Reach(wire.StepChoose, 100).Do(wire.PostProof, byPasskey)
	h := w.scanIn(v)
	v.Do(wire.DeletePhone, nil).Do(wire.PostProof, byFace).Do(wire.PostChallenge, nil).Do(wire.PostFace, v.Verdict(true))
	h.wantStage(wire.PhoneDone)
}

func TestWhatARemovedPasskeySignedIsVoid(t *testing.T) {
	w := newPocket(t)
	h, order := w.ordering()
	h.sign(order)
	v := w.signIn(w.home, nil)
	v.Do(wire.PostPasskeyRemoval, wire.PasskeyChoice{Passkey: v.Passkeys[0].ID})
	wantCause(t, problem(w.tryBegin(w.home, w.welcome().ID)), wire.WrongPasskey)
}

func TestThePhonesPageHasAStrictPolicyAndTakesNoCallFromAnotherSite(t *testing.T) {
	w := newPocket(t)
	link := strings.ToLower(string(w.welcome().Link))
	send := func(method, url string, change func(*http.Request)) *http.Response {
		request, err := http.NewRequestWithContext(t.Context(), method, url, strings.NewReader(`{"text":"`+path.Base(link)+`"}`))
		must(t, err)
		request.Close = true
		change(request)
		response, err := http.DefaultClient.Do(request)
		must(t, err)
		must(t, response.Body.Close())
		return response
	}
	if policy := send(http.MethodGet, link, func(*http.Request) {}).Header.Get("Content-Security-Policy"); !strings.HasPrefix(policy, "default-src 'none'") || strings.Contains(policy, "unsafe") { //nolint:bodyclose // send does
		t.Errorf("the policy is %q", policy)
	}
	for _, c := range []struct {
		want   int
		change func(*http.Request)
	}{
		{http.StatusForbidden, func(r *http.Request) { r.Header.Set("Origin", "https://other.example") }},
		{http.StatusMisdirectedRequest, func(r *http.Request) { r.Host = "other.example" }},
		{http.StatusOK, func(*http.Request) {}}, // so neither those nor the fetch spent the QR code
	} {
		if got := send(http.MethodPost, w.Pages()+"/phone/claim", c.change).StatusCode; got != c.want { //nolint:bodyclose // send does
			t.Errorf("got %d, want %d", got, c.want)
		}
	}
}
