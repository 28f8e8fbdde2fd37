package notify

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"

	"trigate/internal/bank/message"
)

// Finding is what Probe learned of one service.
type Finding struct {
	// Table is the service's table in the settings, such as "notify.mail".
	Table string
	// Checked says how much the probe proves if Err is nil.
	Checked string
	Err     error
}

// Probe tries each service that is configured, and sends no message. Each try ends within s.Timeout.
// The error is for settings or credentials that cannot be read.
func Probe(ctx context.Context, s Settings) ([]Finding, error) {
	senders, err := Open(s)
	if err != nil {
		return nil, err
	}
	var findings []Finding
	for _, channel := range message.Channels() {
		service, configured := senders[channel].(prober)
		if configured {
			findings = append(findings, service.probe(ctx))
		}
	}
	return findings, nil
}

// prober is a Sender that can be tried without a message.
type prober interface {
	probe(context.Context) Finding
}

const onlyReached = "its server answers with a trusted certificate; only trigate-bank alerts test tries the credentials"

func (g gateway) probe(ctx context.Context) Finding {
	return Finding{"notify.gateway", onlyReached, g.web.reach(ctx, g.URL)}
}

func (w webhook) probe(ctx context.Context) Finding {
	return Finding{"notify.webhook", onlyReached, w.web.reach(ctx, w.url)}
}

// reach reports whether a URL's server answers at all. It asks for the root, since a request for the URL itself could send a message.
func (w webClient) reach(ctx context.Context, address string) error {
	parsed, err := url.Parse(address)
	if err != nil {
		return errNotHTTPS
	}
	reply := w.do(ctx, webRequest{method: http.MethodHead, url: "https://" + parsed.Host + "/", header: http.Header{}})
	if reply.status == 0 {
		return errors.New(reply.Reason)
	}
	return nil
}

func (t twilio) probe(ctx context.Context) Finding {
	return Finding{"notify.twilio", fmt.Sprintf("the account for %s is active, and takes the token", t.channel), t.checkAccount(ctx)}
}

func (t twilio) checkAccount(ctx context.Context) error {
	reply := t.request(ctx, http.MethodGet, ".json", nil)
	if reply.Outcome != Sent {
		return errors.New(reply.Reason)
	}
	var account struct{ Status, Type string }
	switch {
	case json.Unmarshal(reply.body, &account) != nil || account.Status == "":
		return errors.New(notTwilio)
	case account.Status != "active":
		return fmt.Errorf("the account is %.20q; see Twilio's console", account.Status)
	case account.Type == "Trial":
		return errors.New("it is a trial account, which reaches only verified numbers; upgrade it in Twilio's console")
	}
	return nil
}

func (m mailer) probe(ctx context.Context) Finding {
	const checked = "the server takes the connection and any password; only trigate-bank alerts test tries relaying"
	return Finding{"notify.mail", checked, m.signIn(ctx)}
}

func (m mailer) signIn(ctx context.Context) error {
	ctx, hangUp := context.WithTimeout(ctx, m.timeout)
	defer hangUp()
	client, err := m.client(ctx)
	if err != nil {
		return err
	}
	if err := client.DialWithContext(ctx); err != nil {
		return errors.New(describeSignIn(err))
	}
	return client.Close()
}
