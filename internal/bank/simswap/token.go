package simswap

import (
	"context"
	"sync/atomic"

	"golang.org/x/oauth2"
	"golang.org/x/sync/singleflight"

	"trigate/internal/wire"
)

// tokenCache fetches and keeps one OAuth 2.0 access token. The library's own cache
// will not do: a caller waits on its lock with no deadline, and cannot drop a token
// that was refused.
type tokenCache struct {
	authoriser *authoriser
	current    atomic.Pointer[oauth2.Token]
	fetching   singleflight.Group
}

// token returns an access token that is good for a number. One that is for that number alone is not kept.
func (c *Client) token(ctx context.Context, mobile wire.Mobile) (*oauth2.Token, error) {
	switch c.settings.Grant {
	case JWTBearer:
		return c.authoriser.bearerToken(ctx, mobile)
	case CIBA:
		return c.authoriser.backchannelToken(ctx, mobile)
	default:
		return c.shared.get(ctx)
	}
}

func (t *tokenCache) get(ctx context.Context) (*oauth2.Token, error) {
	if token := t.current.Load(); token.Valid() {
		return token, nil
	}
	select {
	case <-ctx.Done():
		return nil, transportError(ctx, tokenService, ctx.Err())
	case fetched := <-t.fetching.DoChan("", func() (any, error) { return t.fetch() }):
		return fetched.Val.(*oauth2.Token), fetched.Err
	}
}

// drop forgets a token that the carrier refused. A newer one that another caller fetched is kept.
func (t *tokenCache) drop(refused *oauth2.Token) { t.current.CompareAndSwap(refused, nil) }

// fetch requests a token, unless a valid one is cached. It has its own deadline, so
// that one caller giving up does not fail the others.
func (t *tokenCache) fetch() (*oauth2.Token, error) {
	if token := t.current.Load(); token.Valid() {
		return token, nil
	}
	ctx, cancel := context.WithTimeout(context.Background(), t.authoriser.Timeout.Duration)
	defer cancel()
	token, err := t.authoriser.clientToken(ctx)
	if err != nil {
		return nil, err
	}
	t.current.Store(token)
	return token, nil
}
