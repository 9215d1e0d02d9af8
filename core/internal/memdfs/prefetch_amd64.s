//go:build !purego

#include "textflag.h"

// func prefetch(entries []uint32, at int)
TEXT ·prefetch(SB), NOSPLIT, $0-32
	MOVQ       entries_base+0(FP), AX
	MOVQ       at+24(FP), BX
	PREFETCHT0 (AX)(BX*4)
	PREFETCHT0 64(AX)(BX*4)
	PREFETCHT0 -64(AX)(BX*4)
	PREFETCHT0 128(AX)(BX*4)
	PREFETCHT0 -128(AX)(BX*4)
	RET
