package keys

import (
	"encoding/hex"
	"fmt"
	"slices"
	"testing"

	"github.com/oasisprotocol/curve25519-voi/primitives/ed25519"
)

func unhex(t *testing.T, text string) []byte {
	t.Helper()
	data, err := hex.DecodeString(text)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// The examples of RFC 9381 for ECVRF-EDWARDS25519-SHA512-ELL2. A ticket is the start of beta.
func TestTheVRFGivesTheVectorsOfRFC9381(t *testing.T) {
	for _, example := range []struct{ secret, alpha, pi, ticket string }{
		{
			"9d61b19deffd5a60ba844af492ec2cc44449c5697b326919703bac031cae7f60", "",
			"7d9c633ffeee27349264cf5c667579fc583b4bda63ab71d001f89c10003ab46f14adf9a3cd8b8412d9038531e865c341cafa73589b023d14311c331a9ad15ff2fb37831e00f0acaa6d73bc9997b06501",
			"9d574bf9b8302ec0",
		},
		{
			"4ccd089b28ff96da9db6c346ec114e0f5b8a319f35aba624da8cf6ed4fb8a6fb", "72",
			"47b327393ff2dd81336f8a2ef10339112401253b3c714eeda879f12c509072ef055b48372bb82efbdce8e10c8cb9a2f9d60e93908f93df1623ad78a86a028d6bc064dbfc75a6a57379ef855dc6733801",
			"38561d6b77b71d30",
		},
		{
			"c5aa8df43f9f837bedb7442f31dcb7b166d38535076f094b85ce3a2e0b4458f7", "af82",
			"926e895d308f5e328e7aa159c06eddbe56d06846abf5d98c2512235eaa57fdce35b46edfc655bc828d44ad09d1150f31374e7ef73027e14760d42e77341fe05467bb286cc2c9d7fde29120a0b2320d04",
			"121b7f9b9aaaa290",
		},
	} {
		key, alpha := ed25519.NewKeyFromSeed(unhex(t, example.secret)), unhex(t, example.alpha)
		ticket, proof := prove(key, alpha)
		if hex.EncodeToString(proof[:]) != example.pi || fmt.Sprintf("%016x", ticket) != example.ticket {
			t.Errorf("alpha %q gave the proof %x and the ticket %x", example.alpha, proof, ticket)
		}
		public := ed25519.PublicKey(key[ed25519.SeedSize:])
		if !verifyProof(public, alpha, ticket, proof) || verifyProof(public, append(alpha, 0), ticket, proof) {
			t.Errorf("the proof of alpha %q does not hold for it alone", example.alpha)
		}
	}
}

func TestARingAcceptsOnlyWhatItsValidatorMade(t *testing.T) {
	for name, ring := range map[string]Ring{"real": Real(1, 3), "fast": Fast(1, 3)} {
		message := []byte("message")
		signature := ring.Signer(1).Sign(message)
		if !ring.Verify(1, message, signature) || ring.Verify(2, message, signature) || ring.Verify(1, []byte("other"), signature) {
			t.Errorf("%s: a signature does not hold for its signer and message alone", name)
		}
		ticket, proof := ring.Signer(1).Draw(5)
		if !ring.VerifyDraw(1, 5, ticket, proof) || ring.VerifyDraw(2, 5, ticket, proof) || ring.VerifyDraw(1, 6, ticket, proof) ||
			ring.VerifyDraw(1, 5, ticket+1, proof) {
			t.Errorf("%s: a proof does not hold for its validator, view and ticket alone", name)
		}
	}
}

// The identity as key and as R, with S = 0, is valid by ZIP-215 and by no stricter rule.
func TestSignaturesAreCheckedByZIP215(t *testing.T) {
	identity := append([]byte{1}, make([]byte, 31)...)
	verifier, err := NewVerifier([]Public{{Signing: identity, VRF: identity}})
	if err != nil || !verifier.Verify(0, []byte("anything"), Signature{1}) {
		t.Errorf("the signature was refused: %v", err)
	}
	edge := Signed{Message: []byte("anything"), Signature: Signature{1}}
	if !newRealVerifier([]Public{{Signing: identity}}).VerifyAll([]Signed{edge, edge}) {
		t.Error("the signature was refused in a batch")
	}
}

func TestABatchHoldsOnlyIfEachOfItsSignaturesDoes(t *testing.T) {
	const validators = 5
	ring := Real(1, validators)
	_, publics := Derive(1, validators)
	var batch []Signed
	for v := range validators {
		message := fmt.Append(nil, "message ", v)
		batch = append(batch, Signed{v, message, ring.Signer(v).Sign(message)})
	}
	verifier := newRealVerifier(publics)
	if !verifier.VerifyAll(batch) {
		t.Error("a sound batch was refused")
	}
	for name, spoil := range map[string]func(*Signed){
		"signer":  func(s *Signed) { s.Validator = (s.Validator + 1) % validators },
		"message": func(s *Signed) { s.Message = []byte("other") },
		"R":       func(s *Signed) { s.Signature[0] ^= 1 },
		"S":       func(s *Signed) { s.Signature[32] ^= 1 },
	} {
		for i := range batch {
			spoilt := slices.Clone(batch)
			if spoil(&spoilt[i]); verifier.VerifyAll(spoilt) {
				t.Errorf("a batch was accepted with the wrong %s at %d", name, i)
			}
		}
	}
	// No point of the curve has y = 2.
	publics[0].Signing = append([]byte{2}, make([]byte, 31)...)
	if newRealVerifier(publics).VerifyAll(batch) {
		t.Error("a batch was accepted under a key that is no point")
	}
}

// Published results name their leaders, so a seed's keys must never change.
func TestASeedKeepsItsKeys(t *testing.T) {
	realTicket, _ := Real(1, 7).Signer(0).Draw(0)
	fastTicket, _ := Fast(1, 7).Signer(0).Draw(0)
	if got := fmt.Sprintf("%x %x", realTicket, fastTicket); got != "d80ed4b2a9db38a1 21947f8204e169b3" {
		t.Error(got)
	}
}
