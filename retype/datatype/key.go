package datatype

import (
	"crypto/sha256"
	"encoding/base64"
	"strconv"
)

const maxPlainKey = 40

// revisedMark begins the key of a type that XML Schema 1.1 reads otherwise than 1.0.
const revisedMark = "1.1 "

// Key returns a short string that identifies the structure of t. Types with
// the same key accept the same texts and give them the same values and roles.
func (t *Type) Key() string { return t.key.Get(t.computeKey) }

func (t *Type) computeKey() string {
	var key []byte
	if t.revised {
		key = append(key, revisedMark...)
	}
	if t.isBuiltin() {
		return string(key) + t.builtin.name
	}
	if t.base != nil {
		key = appendField(append(key, '^'), t.base.Key())
		for _, f := range t.step {
			key = appendField(append(key, 'a'+byte(f.name)), f.value.identity())
		}
	} else {
		key = appendField(append(key, '0'+byte(t.op)), t.text)
		key = appendCounter(key, t.min, t.max)
		if t.tokens != nil {
			key = t.tokens.appendKey(key)
		} else {
			for _, p := range t.parts {
				key = appendField(key, p.Key())
			}
		}
	}
	if len(key) <= maxPlainKey {
		return string(key)
	}
	sum := sha256.Sum256(key)
	return "#" + base64.RawStdEncoding.EncodeToString(sum[:18])
}

func appendField(key []byte, s string) []byte {
	key = strconv.AppendInt(append(key, '('), int64(len(s)), 10)
	return append(append(key, ':'), s...)
}

func appendCounter(key []byte, lo, hi int) []byte {
	if lo == 0 && hi == 0 {
		return key
	}
	key = strconv.AppendInt(append(key, '{'), int64(lo), 10)
	return strconv.AppendInt(append(key, ','), int64(hi), 10)
}
