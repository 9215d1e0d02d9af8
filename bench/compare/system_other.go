//go:build !linux

package main

import (
	"math"
	"os"

	"github.com/sdfs-big/sdfs-big/internal/limits"
)

func peakRSS(*os.ProcessState) float64 { return math.NaN() }

func freeDisk(string) limits.Size { return limits.Unlimited }

func processorName() string { return "An unnamed processor" }
