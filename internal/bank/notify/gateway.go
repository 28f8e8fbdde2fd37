package notify

import (
	"context"
	"fmt"
	"net/http"
	"regexp"
	"strings"

	"trigate/internal/process/settings"
	"trigate/internal/wire"
)

// gateway is the Sender for a generic HTTPS SMS gateway.
type gateway struct {
	GatewaySettings
	web               webClient
	secret            string
	accepted, refused *regexp.Regexp
}

func openGateway(s GatewaySettings, web webClient) (_ Sender, err error) {
	g := gateway{GatewaySettings: s, web: web}
	if g.accepted, err = regexp.Compile(s.Accepted); err != nil {
		return nil, err
	}
	if g.refused, err = regexp.Compile(s.Refused); err != nil {
		return nil, err
	}
	if s.SecretFile != "" {
		g.secret, err = settings.ReadSecret(s.SecretFile)
	}
	return g, err
}

func (g gateway) Send(ctx context.Context, m Message) Result {
	if g.lacksTemplateID(m.Kind) {
		// The mobile network would drop the message after the gateway had accepted it.
		return Result{Outcome: Later, Reason: fmt.Sprintf("notify.gateway.template_ids has no id for %s; register its text and add the id", m.Kind)}
	}
	values := g.values(m, g.secret)
	request := webRequest{g.Method, fill(g.URL, values, formFormat.escape), fill(g.Body, values, g.Format.escape), http.Header{}}
	if g.Body != "" {
		request.header.Set("Content-Type", contentTypes[g.Format])
	}
	for name, value := range g.Headers {
		request.header.Set(name, fill(value, values, func(same string) string { return same }))
	}
	reply := g.web.do(ctx, request)
	result := g.judge(reply)
	result.Answer = g.withoutSecret(string(reply.body))
	return result
}

// judge reads the answer's body as well as its status, since many gateways refuse with 200. Most refusals
// are ones that staff can mend, such as a lack of credit, so only those that the settings name are final.
func (g gateway) judge(reply webReply) Result {
	switch {
	case reply.status == 0:
		return reply.Result
	case g.Refused != "" && g.refused.Match(reply.body):
		return Result{Outcome: Refused, Reason: "the gateway's answer matches notify.gateway.refused"}
	case reply.Outcome != Sent:
		return reply.Result
	case g.Accepted == "":
		return Result{Outcome: Unchecked, Reason: "the gateway may have refused it; set notify.gateway.accepted"}
	case g.accepted.Match(reply.body):
		return reply.Result
	case len(reply.body) == 0:
		return Result{Outcome: Unknown, Reason: "the gateway's answer was empty"}
	}
	return Result{Outcome: Later, Reason: "the gateway's answer does not match notify.gateway.accepted; see it with trigate-bank alerts test"}
}

// withoutSecret hides the secret in an answer that echoes the request.
func (g gateway) withoutSecret(answer string) wire.Secret {
	if g.secret == "" {
		return wire.Secret(answer)
	}
	const hidden = "{secret}"
	return wire.Secret(strings.NewReplacer(formFormat.escape(g.secret), hidden, g.Format.escape(g.secret), hidden, g.secret, hidden).Replace(answer))
}
