#include "textflag.h"

#define FETCH(from) MOVD from, R1; PRFM (R1), PLDL1KEEP

// func One(a Line)
TEXT ·One(SB), NOSPLIT, $0-8
	FETCH(a+0(FP))
	RET

// func Four(a, b, c, d Line)
TEXT ·Four(SB), NOSPLIT, $0-32
	FETCH(a+0(FP))
	FETCH(b+8(FP))
	FETCH(c+16(FP))
	FETCH(d+24(FP))
	RET

// func Eight(lines *[8]Line)
TEXT ·Eight(SB), NOSPLIT, $0-8
	MOVD lines+0(FP), R0
	FETCH(0(R0)); FETCH(8(R0)); FETCH(16(R0)); FETCH(24(R0))
	FETCH(32(R0)); FETCH(40(R0)); FETCH(48(R0)); FETCH(56(R0))
	RET

// func Block(from Line, distance uintptr)
TEXT ·Block(SB), NOSPLIT, $0-16
	MOVD from+0(FP), R0
	MOVD distance+8(FP), R1
	ADD  R1, R0
	PRFM (R0), PLDL1KEEP; PRFM 64(R0), PLDL1KEEP; PRFM 128(R0), PLDL1KEEP; PRFM 192(R0), PLDL1KEEP
	RET
