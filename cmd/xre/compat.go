package main

import (
	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/engine"
	"github.com/xre/xre/spec/config"
)

func (p project) addCompat(_ *engine.Engine, entry config.Compat) {
	p.fault(diag.New(diag.Unchecked, "unchecked", entry.Schema.At, "schemas cannot be compared yet"))
}
