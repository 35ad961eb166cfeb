// Package whole tests whole nodes and their clients through disasters, in one process, on a
// network, disks and clocks that a seed controls. It has only tests. See docs/simulator.md.
package whole
