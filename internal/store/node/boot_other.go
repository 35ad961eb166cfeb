//go:build !linux

package node

import "github.com/tenor/tenor/internal/store/clock"

func systemBoot() clock.Boot { return clock.Boot{} }
