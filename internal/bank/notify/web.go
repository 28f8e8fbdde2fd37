package notify

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptrace"
	"net/url"
	"strconv"
	"strings"
	"sync/atomic"
	"time"
)

const (
	maxReplyBytes = 64 << 10
	longestPause  = time.Hour
)

// webClient makes HTTPS requests, and never retries one or follows a redirect. Each
// request gets a new connection, because Go retries a request that fails on a reused
// one.
type webClient struct{ client *http.Client }

func newWebClient(trust *tls.Config, timeout time.Duration) webClient {
	return webClient{&http.Client{
		Timeout:       timeout,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
		Transport:     &http.Transport{TLSClientConfig: trust, Proxy: http.ProxyFromEnvironment, DisableKeepAlives: true},
	}}
}

type webRequest struct {
	method, url, body string
	header            http.Header
}

// webReply is a response and its Result. The Result assumes a service that does not drop duplicates.
type webReply struct {
	Result
	status int // zero if there was no response
	body   []byte
}

func (w webClient) do(ctx context.Context, r webRequest) webReply {
	var connected atomic.Bool
	ctx = httptrace.WithClientTrace(ctx, &httptrace.ClientTrace{GotConn: func(httptrace.GotConnInfo) { connected.Store(true) }})
	request, err := http.NewRequestWithContext(ctx, r.method, r.url, strings.NewReader(r.body))
	if err != nil {
		return webReply{Result: Result{Outcome: Later, Reason: "the request cannot be made; check the url"}}
	}
	request.Header = r.header
	response, err := w.client.Do(request)
	switch {
	case err != nil && connected.Load():
		return webReply{Result: Result{Outcome: Unknown, Reason: "the service took the request, and " + describeNoResponse(err)}}
	case err != nil:
		// Drop the URL from the error, as it may hold the text or a credential.
		if wrapped, ok := errors.AsType[*url.Error](err); ok {
			err = wrapped.Err
		}
		return webReply{Result: Result{Outcome: Later, Reason: "cannot reach the service: " + err.Error()}}
	}
	defer response.Body.Close()
	body, _ := io.ReadAll(io.LimitReader(response.Body, maxReplyBytes)) // the status is valid even without the body
	return webReply{classifyResponse(response), response.StatusCode, body}
}

// describeNoResponse says why a request got no usable response. It leaves out the
// error's text, which can quote a garbled reply.
func describeNoResponse(err error) string {
	if fault, ok := errors.AsType[net.Error](err); ok && fault.Timeout() {
		return "did not answer in time"
	}
	return "gave no proper answer"
}

// classifyResponse maps an HTTP status to a Result. No status alone is final, since staff can mend the cause of most.
func classifyResponse(response *http.Response) Result {
	status := response.StatusCode
	result := Result{Reason: fmt.Sprintf("the service answered %d %s", status, http.StatusText(status))}
	switch {
	case status/100 == 2:
		return Result{Outcome: Sent}
	case status == http.StatusTooManyRequests, status == http.StatusServiceUnavailable:
		result.Outcome, result.Pause = Later, max(time.Second, retryAfter(response.Header.Get("Retry-After")))
	case status == http.StatusUnauthorized, status == http.StatusForbidden, status == http.StatusNotFound, status/100 == 3:
		result.Outcome, result.Reason = Later, result.Reason+"; check the url and the credentials"
	case status/100 == 4:
		result.Outcome = Later
	}
	return result
}

func retryAfter(header string) time.Duration {
	if seconds, err := strconv.ParseUint(header, 10, 31); err == nil {
		return min(time.Duration(seconds)*time.Second, longestPause)
	}
	at, _ := http.ParseTime(header) // the zero time gives no pause
	return min(max(time.Until(at), 0), longestPause)
}
