// Package phone serves the page that a kiosk's QR code leads to, and the calls that its script makes.
// Those carry a token in a header and no cookie, so another site cannot make them.
package phone

import (
	"context"
	_ "embed"
	"encoding/json"
	"log/slog"
	"net/http"

	"trigate/internal/bank/api"
	"trigate/internal/bank/web"
	"trigate/internal/wire"
)

// View is a hand-off as its phone sees it.
type View struct {
	// Token is set by Claim only.
	Token     wire.Secret     `json:"token,omitempty"`
	Stage     wire.PhoneStage `json:"stage"`
	Bank      string          `json:"bank"`
	Branch    string          `json:"branch"`
	Kiosk     string          `json:"kiosk"`
	TouchFree bool            `json:"touch_free"`
	// Number is set at wire.PhoneConfirm.
	Number string `json:"number,omitempty"`
	// Name, Currency and Payees are set at wire.PhoneOrder.
	Name     string       `json:"name,omitempty"`
	Currency string       `json:"currency,omitempty"`
	Payees   []wire.Payee `json:"payees,omitempty"`
	// Challenge is set by Ask only.
	Challenge *Challenge `json:"challenge,omitempty"`
	Ending    string     `json:"ending,omitempty"`
	// Language is that of the kiosk's session, or else the customer's. If it is never set, the page goes by the browser's.
	Language wire.Language `json:"language,omitempty"`
}

// Challenge is what to give the authenticator, and what that covers.
type Challenge struct {
	Options json.RawMessage `json:"options"`
	// Action says in words what the signature approves.
	Action string `json:"deed"`
	// The rest is set if the action is to send money.
	Payee  *wire.Payee `json:"payee,omitempty"`
	Amount string      `json:"amount,omitempty"`
	Words  string      `json:"words,omitempty"`
}

// Order is a touch-free transfer as the customer typed it. It is empty at any other stage.
type Order struct {
	Payee  wire.PayeeID `json:"payee,omitempty"`
	Amount string       `json:"amount,omitempty"`
}

// Answer is what the authenticator gave for an order.
type Answer struct {
	Order
	Credential json.RawMessage `json:"credential"`
}

// Typed is a QR code's secret, or the number on the kiosk's screen.
type Typed struct {
	Text wire.Secret `json:"text"`
}

// Service decides the calls. A *wire.Problem that it returns goes to the phone.
type Service interface {
	Claim(ctx context.Context, code wire.Secret) (View, error)
	Look(ctx context.Context, token wire.Secret) (View, error)
	Match(ctx context.Context, token wire.Secret, number string) (View, error)
	Ask(ctx context.Context, token wire.Secret, order Order) (View, error)
	Answer(ctx context.Context, token wire.Secret, answer Answer) (View, error)
	Leave(ctx context.Context, token wire.Secret) (View, error)
}

var (
	//go:embed phone.html
	page string
	//go:embed phone.js
	script string
	//go:embed phone.css
	style string
	//go:embed language.js
	languageScript string
	// hindi is model-written, and needs review by a native reader.
	//
	//go:embed hi.json
	hindi string
)

// Add serves the page and its calls on mux. Fetching the page spends nothing, since apps fetch a link to preview it.
func Add(mux *http.ServeMux, s Service, log *slog.Logger) {
	mux.Handle("GET /K/{code}", web.File("text/html", page))
	mux.Handle("GET /k/{code}", web.File("text/html", page))
	mux.Handle("GET /static/phone.js", web.File("text/javascript", script))
	mux.Handle("GET /static/phone-language.js", web.File("text/javascript", languageScript))
	mux.Handle("GET /static/phone-hi.js", web.File("text/javascript", "export default "+hindi))
	mux.Handle("GET /static/phone.css", web.File("text/css", style))
	mux.Handle("POST /phone/claim", api.JSON(log, func(ctx context.Context, _ wire.Secret, in Typed) (View, error) { return s.Claim(ctx, in.Text) }))
	mux.Handle("POST /phone/look", api.JSON(log, func(ctx context.Context, token wire.Secret, _ wire.Done) (View, error) { return s.Look(ctx, token) }))
	mux.Handle("POST /phone/match", api.JSON(log, func(ctx context.Context, token wire.Secret, in Typed) (View, error) {
		return s.Match(ctx, token, string(in.Text))
	}))
	mux.Handle("POST /phone/ask", api.JSON(log, s.Ask))
	mux.Handle("POST /phone/answer", api.JSON(log, s.Answer))
	mux.Handle("POST /phone/leave", api.JSON(log, func(ctx context.Context, token wire.Secret, _ wire.Done) (View, error) { return s.Leave(ctx, token) }))
}
