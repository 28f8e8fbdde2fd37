package simswap

import "context"

// Probe tries the carrier's token service, and asks about no number. It says how much that proves.
func (c *Client) Probe(ctx context.Context) (checked string, err error) {
	ctx, cancel := context.WithTimeout(ctx, c.timeout)
	defer cancel()
	_, err = c.tokens.get(ctx)
	return "the carrier gives a token; only trigate-bank sim-swap test NUMBER tries a check", err
}
