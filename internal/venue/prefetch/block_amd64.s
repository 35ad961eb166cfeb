#include "textflag.h"

// func Block(from Line, distance uintptr)
TEXT ·Block(SB), NOSPLIT, $0-16
	MOVQ from+0(FP), AX
	ADDQ distance+8(FP), AX
	PREFETCHT0 (AX); PREFETCHT0 64(AX); PREFETCHT0 128(AX); PREFETCHT0 192(AX)
	RET
