//go:build !linux

package node

func yieldToAll() {}
