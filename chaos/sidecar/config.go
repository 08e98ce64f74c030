package sidecar

import (
	"errors"
	"fmt"
	"net/netip"
)

const minTokenBytes = 16

// Config is a sidecar's config file, in JSON. It holds the run's token.
type Config struct {
	// Network is the name of the run.
	Network    string `json:"network"`
	Validator  int    `json:"validator"`
	Validators int    `json:"validators"`
	// Token opens the routes under /v1.
	Token string `json:"token"`
	// Listen is the address of the HTTP server.
	Listen netip.AddrPort `json:"listen"`
	// Socket is the path of the validator's control socket.
	Socket string `json:"socket"`
	// TraceDir is the directory that the validator and the sidecar write their traces to.
	TraceDir string `json:"traceDir"`
}

// Validate names the first field that is wrong.
func (c *Config) Validate() error {
	switch {
	case c.Validator < 0 || c.Validator >= c.Validators:
		return fmt.Errorf("validator is %d and validators is %d: give a number from 0 that is below validators", c.Validator, c.Validators)
	case len(c.Token) < minTokenBytes:
		return fmt.Errorf("token is too short: give at least %d characters", minTokenBytes)
	case !c.Listen.IsValid():
		return errors.New("listen is missing: give IP:PORT")
	case c.Socket == "":
		return errors.New("socket is missing: give the path of the validator's control socket")
	case c.TraceDir == "":
		return errors.New("traceDir is missing: name the directory that the validator writes its trace to")
	}
	return nil
}
