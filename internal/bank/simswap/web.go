package simswap

import (
	"bytes"
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"regexp"
	"slices"
	"time"

	"trigate/internal/wire"
)

const maxReplyBytes = 64 << 10

// newWebClient returns an HTTP client that follows no redirects. It reuses
// connections, since a customer waits for each answer.
func newWebClient(trust *tls.Config, timeout time.Duration) *http.Client {
	return &http.Client{
		Timeout:       timeout,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
		Transport: &http.Transport{
			TLSClientConfig: trust, Proxy: http.ProxyFromEnvironment, MaxResponseHeaderBytes: maxReplyBytes,
			DialContext: (&net.Dialer{Timeout: timeout}).DialContext, TLSHandshakeTimeout: timeout,
			MaxIdleConnsPerHost: 16, IdleConnTimeout: 90 * time.Second,
		},
	}
}

// apiRequest is the request body of /check and /retrieve-date.
type apiRequest struct {
	PhoneNumber wire.Mobile `json:"phoneNumber,omitempty"`
	MaxAge      int         `json:"maxAge,omitempty"`

	mobile     wire.Mobile
	correlator string
}

// call posts q to a route with an access token. If the carrier rejects the
// token, it retries once with a new one.
func (c *Client) call(ctx context.Context, route string, q apiRequest, answer any) error {
	for renewed := false; ; renewed = true {
		token, err := c.token(ctx, q.mobile)
		if err != nil {
			return err
		}
		err = c.post(ctx, route, token.AccessToken, q, answer)
		if refused, ok := errors.AsType[*apiError](err); !ok || refused.status != http.StatusUnauthorized {
			return err
		}
		c.shared.drop(token)
		if renewed {
			return err
		}
	}
}

func (c *Client) post(ctx context.Context, route, token string, q apiRequest, answer any) error {
	body, _ := json.Marshal(q) // marshalling a string and a number cannot fail
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, c.settings.root()+route, bytes.NewReader(body))
	if err != nil {
		return errors.New("the request cannot be made; check risk.sim_swap.url")
	}
	request.Header = http.Header{
		"Authorization": {"Bearer " + token}, "X-Correlator": {q.correlator},
		"Content-Type": {"application/json"}, "Accept": {"application/json"},
		// A nil header is not sent, but lets Go retry a request whose reused connection was closed.
		"Idempotency-Key": nil,
	}
	response, err := c.web.Do(request)
	if err != nil {
		return transportError(ctx, "the operator", err)
	}
	defer response.Body.Close()
	body, err = io.ReadAll(io.LimitReader(response.Body, maxReplyBytes+1))
	switch {
	case response.StatusCode != http.StatusOK:
		return newAPIError(route, response.StatusCode, body)
	case err != nil:
		return transportError(ctx, "the operator", err)
	case len(body) > maxReplyBytes || json.Unmarshal(body, answer) != nil:
		return errors.New("the answer is not CAMARA's; check risk.sim_swap.url and any proxy")
	}
	return nil
}

// transportError explains why a request to who got no usable response. It leaves out
// any error text that could quote a garbled reply.
func transportError(ctx context.Context, who string, err error) error {
	if errors.Is(ctx.Err(), context.Canceled) {
		return fmt.Errorf("stopped waiting for %s: %w", who, ctx.Err())
	}
	if fault, ok := errors.AsType[net.Error](err); ok && fault.Timeout() || ctx.Err() != nil {
		return fmt.Errorf("%s did not answer in time", who)
	}
	if _, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		return fmt.Errorf("the certificate of %s is not trusted; check its address and risk.sim_swap.ca", who)
	}
	if fault, ok := errors.AsType[*net.OpError](err); ok {
		return fmt.Errorf("cannot reach %s: %w", who, fault)
	}
	return fmt.Errorf("%s gave no proper answer", who)
}

// apiError is an error response from the carrier. It omits the carrier's message,
// which can quote the number.
type apiError struct {
	route  string
	status int
	code   string
}

var errorCode = regexp.MustCompile(`^[A-Z_.]{1,60}$`)

func newAPIError(route string, status int, body []byte) *apiError {
	var info struct {
		Code string `json:"code"`
	}
	if json.Unmarshal(body, &info) != nil || !errorCode.MatchString(info.Code) {
		info.Code = http.StatusText(status)
	}
	return &apiError{route, status, info.Code}
}

// notCoveredCodes are those of versions 2, 1 and 0. NOT_FOUND is left out, since a wrong URL gives it too.
var notCoveredCodes = []string{"SERVICE_NOT_APPLICABLE", "IDENTIFIER_NOT_FOUND", "NOT_SUPPORTED", "SIM_SWAP.UNKNOWN_PHONE_NUMBER"}

func (r *apiError) Is(target error) bool {
	return target == ErrNotCovered && slices.Contains(notCoveredCodes, r.code)
}

func (r *apiError) Error() string {
	text := fmt.Sprintf("the operator answered %s with %d %s", r.route, r.status, r.code)
	switch {
	case r.Is(ErrNotCovered):
		return text + "; " + ErrNotCovered.Error()
	case r.status == http.StatusUnauthorized, r.status == http.StatusForbidden:
		return text + "; check risk.sim_swap.scope and what the operator allows this client"
	case r.status == http.StatusNotFound, r.status/100 == 3:
		return text + "; check risk.sim_swap.url"
	}
	return text
}
