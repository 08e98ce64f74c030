package sidecar

import (
	"crypto/subtle"
	"encoding/json"
	"fmt"
	"net/http"
	"strings"

	"github.com/tobsvd/tobsvd/node/serve"
)

// maxBodyBytes is room for the explicit spec of a long run with much churn.
const maxBodyBytes = 32 << 20

func (s *sidecar) register(routes *http.ServeMux, traces *traces) {
	routes.HandleFunc("PUT /v1/peers", s.guarded(putter(s.setPeers)))
	routes.HandleFunc("PUT /v1/orders", s.guarded(putter(s.setOrders)))
	routes.HandleFunc("GET /v1/status", s.guarded(func(w http.ResponseWriter, r *http.Request) {
		serve.JSON(w, http.StatusOK, s.freshStatus(r.Context()))
	}))
	routes.HandleFunc("GET /v1/traces", s.guarded(traces.list))
	routes.HandleFunc("GET /v1/traces/{name}", s.guarded(traces.read))
}

func (s *sidecar) guarded(handle http.HandlerFunc) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		token := r.Header.Get(TokenHeader)
		if bearer, found := strings.CutPrefix(r.Header.Get("Authorization"), "Bearer "); found && token == "" {
			token = bearer
		}
		if subtle.ConstantTimeCompare([]byte(token), []byte(s.config.Token)) != 1 {
			w.Header().Set("WWW-Authenticate", "Bearer")
			serve.Error(w, http.StatusUnauthorized, "this route needs the run's token, as a bearer token or in "+TokenHeader)
			return
		}
		handle(w, r)
	}
}

func putter[T Peers | Orders](set func(T) *Refusal) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		var value T
		body := json.NewDecoder(http.MaxBytesReader(w, r.Body, maxBodyBytes))
		// A sidecar of another release must not run a plan of which it understands only a part.
		body.DisallowUnknownFields()
		if err := body.Decode(&value); err != nil {
			serve.Error(w, http.StatusBadRequest, fmt.Sprintf("reading the body: %v", err))
			return
		}
		if refusal := set(value); refusal != nil {
			serve.JSON(w, refusal.Code, refusal)
			return
		}
		w.WriteHeader(http.StatusNoContent)
	}
}
