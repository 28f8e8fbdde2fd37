package main

import (
	"context"
	"fmt"

	"trigate/internal/bank"
	"trigate/internal/bank/fleet"
)

type channelCommand struct {
	Add    channelAddCommand    `cmd:"" help:"Let mobile or internet banking call the risk engine, and write its certificate and key."`
	Renew  channelRenewCommand  `cmd:"" help:"Write a new key and certificate for a channel, without stopping it."`
	Revoke channelRevokeCommand `cmd:"" help:"Refuse a channel's certificate from now on."`
}

func (channelCommand) Help() string { return channelAddCommand{}.Help() }

type channelAddCommand struct {
	BankFlag
	Name string `arg:"" help:"A name for the channel."`
	Out  string `required:"" placeholder:"DIR" help:"The folder to write, which then goes to the channel's server."`
}

func (channelAddCommand) Help() string {
	return "Example: trigate-bank channel add mobile --out mobile"
}

func (c channelAddCommand) Run(ctx context.Context) error {
	return c.with(ctx, func(b *bank.Bank) error {
		return done(b.Fleet.AddChannel(ctx, c.Name, c.Out), "Registered the channel. With the files in "+c.Out+" it can call "+b.Settings.URL+"/v1/risk/assess.")
	})
}

type channelRenewCommand struct {
	BankFlag
	Name string `arg:"" help:"The channel's name."`
	Out  string `required:"" placeholder:"DIR" help:"The folder to write, which then goes to the channel's servers."`
}

func (channelRenewCommand) Help() string {
	return "If the old key has leaked, revoke the channel and add it again instead.\n\nExample: trigate-bank channel renew mobile --out mobile-renewed"
}

func (c channelRenewCommand) Run(ctx context.Context) error {
	return c.with(ctx, func(b *bank.Bank) error {
		return done(b.Fleet.RenewChannel(ctx, c.Name, c.Out), fmt.Sprintf("Give the channel all three files in %s. Its old key works until %.0f days after it first uses them.",
			c.Out, fleet.ChannelOverlap.Hours()/24))
	})
}

type channelRevokeCommand struct {
	BankFlag
	Name string `arg:"" help:"The channel's name."`
}

func (channelRevokeCommand) Help() string {
	return "Adding the name again gives it a new certificate, and keeps its customers' devices.\n\nExample: trigate-bank channel revoke mobile"
}

func (c channelRevokeCommand) Run(ctx context.Context) error {
	return c.with(ctx, func(b *bank.Bank) error {
		return done(b.Fleet.RevokeChannel(ctx, c.Name), "Revoked "+c.Name+".")
	})
}
