package simswap

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"net/url"
	"strings"
	"time"

	"golang.org/x/oauth2"

	"trigate/internal/wire"
)

const (
	cibaGrant = "urn:openid:params:grant-type:ciba"
	// defaultInterval is CIBA's least time between polls, in seconds, if the server names none.
	defaultInterval = 5
)

// backchannelReply is the answer to a CIBA authentication request.
type backchannelReply struct {
	RequestID string `json:"auth_req_id"`
	Interval  int32  `json:"interval"`
	Error     string `json:"error"`
}

// backchannelToken gets a token for one number by OpenID CIBA, in poll mode. A customer
// is waiting at a kiosk, so it polls again only if the interval ends before ctx does.
func (a *authoriser) backchannelToken(ctx context.Context, mobile wire.Mobile) (*oauth2.Token, error) {
	begun, err := a.beginBackchannel(ctx, mobile)
	if err != nil {
		return nil, err
	}
	interval := time.Duration(begun.Interval) * time.Second
	for {
		form := url.Values{"grant_type": {cibaGrant}, "auth_req_id": {begun.RequestID}}
		if err := a.addAssertion(form, a.TokenURL); err != nil {
			return nil, err
		}
		token, err := a.requestToken(ctx, form)
		// slow_down adds 5 s to the interval, which no timeout allows.
		if refused, ok := errors.AsType[*grantError](err); !ok || refused.code != "authorization_pending" {
			return token, err
		}
		if deadline, _ := ctx.Deadline(); time.Until(deadline) <= interval {
			return nil, err
		}
		select {
		case <-time.After(interval):
		case <-ctx.Done():
			return nil, err
		}
	}
}

func (a *authoriser) beginBackchannel(ctx context.Context, mobile wire.Mobile) (backchannelReply, error) {
	var reply backchannelReply
	form := url.Values{"scope": {a.scope()}, "login_hint": {"tel:" + string(mobile)}}
	if err := a.addAssertion(form, a.BackchannelURL); err != nil {
		return reply, err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, a.BackchannelURL, strings.NewReader(form.Encode()))
	if err != nil {
		return reply, errors.New("the request cannot be made; check risk.sim_swap.backchannel_url")
	}
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	if a.signer == nil {
		request.SetBasicAuth(url.QueryEscape(a.ClientID), url.QueryEscape(a.secret)) // RFC 6749, 2.3.1
	}
	response, err := a.web.Do(request)
	if err != nil {
		return reply, transportError(ctx, tokenService, err)
	}
	defer response.Body.Close()
	err = json.NewDecoder(io.LimitReader(response.Body, maxReplyBytes)).Decode(&reply)
	switch {
	case response.StatusCode != http.StatusOK:
		return reply, &grantError{response.StatusCode, reply.Error}
	case err != nil || reply.RequestID == "":
		return reply, errors.New("the answer is not CIBA's; check risk.sim_swap.backchannel_url and any proxy")
	case reply.Interval <= 0:
		reply.Interval = defaultInterval
	}
	return reply, nil
}
