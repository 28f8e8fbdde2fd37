package standin

import (
	"crypto/rand"
	"crypto/tls"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"net/url"
	"regexp"
	"strconv"
	"time"
	"unicode/utf8"

	webhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"trigate/internal/bank/message"
	"trigate/internal/bank/notify"
)

const (
	account      = "AC00000000000000000000000000000000"
	maxBodyBytes = 64 << 10
)

func (s *Services) serveWeb(listener net.Listener, config *tls.Config, secretFile string) {
	root := "https://" + listener.Addr().String()
	t := &s.Settings.Twilio
	t.SMS, t.Voice = true, true
	t.URL, t.Account, t.TokenFile = root, account, secretFile
	t.From, t.AfterKeyURL = "+12025550100", root+"/twiml"
	s.Settings.Webhook = notify.WebhookSettings{URL: root + "/push", SecretFile: secretFile}

	mux := http.NewServeMux()
	mux.Handle("POST /2010-04-01/Accounts/"+account+"/Messages.json", s.twilio(message.SMS, readText))
	mux.Handle("POST /2010-04-01/Accounts/"+account+"/Calls.json", s.twilio(message.Voice, readCall))
	mux.HandleFunc("GET /2010-04-01/Accounts/"+account+".json", s.twilioAccount)
	mux.HandleFunc("POST /push", s.push)
	s.serveCarrier(mux, root, secretFile)
	server := &http.Server{
		Handler: http.MaxBytesHandler(mux, maxBodyBytes), ReadTimeout: 10 * time.Second,
		ErrorLog: slog.NewLogLogger(slog.DiscardHandler, slog.LevelWarn), // output would garble the demo's screen
	}
	go server.Serve(tls.NewListener(listener, config)) //nolint:errcheck // ends at Close
	s.closers = append(s.closers, server.Close)
}

var e164 = regexp.MustCompile(`^\+[1-9][0-9]{4,14}$`)

// twilio returns the handler of a Twilio resource. It refuses with the statuses and
// error codes in Twilio's documentation.
func (s *Services) twilio(channel message.Channel, read func(*http.Request) (text string, code int)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		refuse := func(status, code int) {
			w.WriteHeader(status)
			fmt.Fprintf(w, `{"code": %d, "message": "refused", "status": %d}`, code, status)
		}
		w.Header().Set("Content-Type", "application/json")
		user, token, _ := r.BasicAuth()
		switch text, code := read(r); {
		case s.isDown(channel):
			refuse(http.StatusServiceUnavailable, 20503)
		case user != account || token != s.secret:
			refuse(http.StatusUnauthorized, 20003)
		case !e164.MatchString(r.PostFormValue("To")):
			refuse(http.StatusBadRequest, 21211)
		case r.PostFormValue("From") == "" && r.PostFormValue("MessagingServiceSid") == "":
			refuse(http.StatusBadRequest, 21603)
		case code != 0:
			refuse(http.StatusBadRequest, code)
		default:
			s.deliver(Message{channel, r.PostFormValue("To"), text})
			w.WriteHeader(http.StatusCreated)
			fmt.Fprintf(w, `{"sid": %q, "status": "queued"}`, rand.Text())
		}
	}
}

func (s *Services) twilioAccount(w http.ResponseWriter, r *http.Request) {
	if user, token, _ := r.BasicAuth(); user != account || token != s.secret {
		w.WriteHeader(http.StatusUnauthorized)
		return
	}
	fmt.Fprint(w, `{"status": "active", "type": "Full"}`)
}

func readText(r *http.Request) (text string, code int) {
	text = r.PostFormValue("Body")
	switch validity, _ := strconv.Atoi(r.PostFormValue("ValidityPeriod")); {
	case utf8.RuneCountInString(text) > 1600:
		return "", 21617
	case r.PostForm.Has("ValidityPeriod") && (validity < 1 || validity > 36_000):
		return "", 21624
	}
	return text, 0
}

// readCall returns what a customer hears who presses a key when asked to.
func readCall(r *http.Request) (text string, code int) {
	const badDocument = 12100
	var script struct {
		XMLName xml.Name `xml:"Response"`
		Say     []string
		Gather  struct {
			Action string `xml:"action,attr"`
		}
	}
	if xml.Unmarshal([]byte(r.PostFormValue("Twiml")), &script) != nil { //nolint:gosec // into plain strings, from a bounded body
		return "", badDocument
	}
	if afterKey, err := url.Parse(script.Gather.Action); err == nil && afterKey.Query().Has("text") {
		script.Say = append(script.Say, afterKey.Query().Get("text"))
	}
	if len(script.Say) != 1 {
		return "", badDocument
	}
	return script.Say[0], 0
}

func (s *Services) push(w http.ResponseWriter, r *http.Request) {
	body, _ := io.ReadAll(r.Body) // a truncated body fails the signature check
	var event notify.WebhookEvent
	switch verifier, err := webhooks.NewWebhook(s.secret); {
	case s.isDown(message.Push):
		w.WriteHeader(http.StatusServiceUnavailable)
	case err != nil || verifier.Verify(body, r.Header) != nil:
		w.WriteHeader(http.StatusUnauthorized)
	case json.Unmarshal(body, &event) != nil:
		w.WriteHeader(http.StatusBadRequest)
	default:
		s.deliver(Message{message.Push, string(event.Data.Customer), string(event.Data.Text)})
		w.WriteHeader(http.StatusNoContent)
	}
}
