#include "textflag.h"

#define FETCH(from) MOVQ from, BX; PREFETCHT0 (BX)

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
	MOVQ lines+0(FP), AX
	FETCH(0(AX)); FETCH(8(AX)); FETCH(16(AX)); FETCH(24(AX))
	FETCH(32(AX)); FETCH(40(AX)); FETCH(48(AX)); FETCH(56(AX))
	RET

// func Block(from Line, distance uintptr)
TEXT ·Block(SB), NOSPLIT, $0-16
	MOVQ from+0(FP), AX
	ADDQ distance+8(FP), AX
	PREFETCHT0 (AX); PREFETCHT0 64(AX); PREFETCHT0 128(AX); PREFETCHT0 192(AX)
	RET
