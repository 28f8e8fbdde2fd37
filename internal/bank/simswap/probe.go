package simswap

import (
	"context"
	"errors"
	"net/http"
)

// Probe tries the carrier's token service, and asks about no number. It says how much that proves.
func (c *Client) Probe(ctx context.Context) (checked string, err error) {
	const rest = "; only trigate-bank sim-swap test NUMBER tries a check"
	ctx, cancel := context.WithTimeout(ctx, c.settings.Timeout.Duration)
	defer cancel()
	if c.settings.Grant != ClientCredentials { // there is no token without a number
		return "the carrier answers with a trusted certificate" + rest, c.reachTokenService(ctx)
	}
	_, err = c.shared.get(ctx)
	return "the carrier gives a token" + rest, err
}

func (c *Client) reachTokenService(ctx context.Context) error {
	request, err := http.NewRequestWithContext(ctx, http.MethodHead, c.settings.TokenURL, nil)
	if err != nil {
		return errors.New("the request cannot be made; check risk.sim_swap.token_url")
	}
	response, err := c.web.Do(request)
	if err != nil {
		return transportError(ctx, tokenService, err)
	}
	return response.Body.Close()
}
