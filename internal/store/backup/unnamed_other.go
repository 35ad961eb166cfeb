//go:build !linux

package backup

func publishUnnamed(string, string, file) bool { return false }
