//go:build !purego

#include "textflag.h"

// func headsInAVX2(set bitset.Set, row []Arc) marks
TEXT ·headsInAVX2(SB), NOSPLIT, $0-56
	MOVQ set_base+0(FP), DI
	MOVQ set_len+8(FP), AX
	MOVQ row_base+24(FP), SI
	MOVQ row_len+32(FP), CX
	XORQ BX, BX
	XORQ R8, R8

	// Y8 = the set's last half word, past which no head can lead; Y9 = 31
	LEAQ         -1(AX)(AX*1), AX
	VMOVD        AX, X8
	VPBROADCASTD X8, Y8
	VPCMPEQD     Y9, Y9, Y9
	VPSRLD       $27, Y9, Y9

eight:
	// From the row's end down. The last eight may overlap those before.
	SUBQ    $8, CX
	CMOVQLT R8, CX

	// Y0 = the heads
	VMOVDQU (SI)(CX*8), Y0
	VSHUFPS $0xDD, 32(SI)(CX*8), Y0, Y0
	VPERMQ  $0xD8, Y0, Y0

	// Y3 = their half words, with each one's own bit moved to the top
	VPSRLD     $5, Y0, Y1
	VPMINUD    Y8, Y1, Y1
	VPCMPEQD   Y2, Y2, Y2
	VPXOR      Y3, Y3, Y3
	VPGATHERDD Y2, (DI)(Y1*4), Y3
	VPANDN     Y9, Y0, Y0
	VPSLLVD    Y0, Y3, Y3

	VMOVMSKPS Y3, AX
	SHLQ      CX, AX
	ORQ       AX, BX
	TESTQ     CX, CX
	JNZ       eight

	MOVQ BX, ret+48(FP)
	VZEROUPPER
	RET
