//go:build !linux

package node

func thisThread() thread { return 0 }

func yieldToAll(thread) {}
