#include "textflag.h"

// func Block(from Line, distance uintptr)
TEXT ·Block(SB), NOSPLIT, $0-16
	MOVD from+0(FP), R0
	MOVD distance+8(FP), R1
	ADD  R1, R0
	PRFM (R0), PLDL1KEEP; PRFM 64(R0), PLDL1KEEP; PRFM 128(R0), PLDL1KEEP; PRFM 192(R0), PLDL1KEEP
	RET
