//go:build !purego

#include "textflag.h"

// From the gaps in Y0: Y1 = the steps; Y2 = their running sum. Y8 is zeros and Y9 minus ones.
#define SUM_STEPS \
	VPSUBD     Y9, Y0, Y1; \
	VPSLLQ     $32, Y1, Y2; \
	VPADDD     Y1, Y2, Y2; \
	VPSHUFD    $0x50, Y2, Y3; \
	VPBLENDD   $0x33, Y8, Y3, Y3; \
	VPADDD     Y3, Y2, Y2; \
	VPSHUFD    $0xFF, Y2, Y3; \
	VPERM2I128 $0x08, Y3, Y3, Y3; \
	VPADDD     Y3, Y2, Y2

// Stores eight edges, whose Vs are in Y2, and compares the next index with the length.
#define STORE_EDGES(U) \
	VPUNPCKLDQ  Y2, U, Y0; \
	VPUNPCKHDQ  Y2, U, Y1; \
	VINSERTI128 $1, X1, Y0, Y2; \
	VPERM2I128  $0x31, Y1, Y0, Y3; \
	VMOVDQU     Y2, (DI)(BX*8); \
	VMOVDQU     Y3, 32(DI)(BX*8); \
	ADDQ        $8, BX; \
	CMPQ        BX, R8

// func addGapsAVX2(edges []Edge, starts, gaps []uint32, highest, mustRise uint32, table *[256][8]byte) (ok bool)
TEXT ·addGapsAVX2(SB), NOSPLIT, $0-89
	MOVQ edges_base+0(FP), DI
	MOVQ edges_len+8(FP), R8
	MOVQ starts_base+24(FP), SI
	MOVQ gaps_base+48(FP), DX
	MOVQ table+80(FP), R9
	XORQ BX, BX

	VPXOR    Y8, Y8, Y8    // zeros
	VPCMPEQD Y9, Y9, Y9    // minus ones, which as a permutation pick the last lane
	VPXOR    Y10, Y10, Y10 // the last U
	VPXOR    Y11, Y11, Y11 // the last V
	VPXOR    Y12, Y12, Y12 // the highest Vs
	VPXOR    Y13, Y13, Y13 // lanes whose sum wrapped round, or whose V is U

	MOVL         mustRise+76(FP), AX
	VMOVD        AX, X14
	VPBROADCASTD X14, Y14

eight:
	VMOVDQU (DX)(BX*4), Y0
	SUM_STEPS

	// Y4 = the lane where each lane's row starts
	VMOVDQU   (SI)(BX*4), Y3
	VPCMPEQD  Y8, Y3, Y4
	VPOR      Y14, Y4, Y5 // the lanes that may not wrap round
	VMOVMSKPS Y4, AX
	VPMOVZXBD (R9)(AX*8), Y4

	// Y3 = U; Y2 = U + the sum since the row's start. U is 0 in a row that began
	// before these eight.
	VPADDD Y3, Y1, Y1
	VPSUBD Y2, Y1, Y1
	VPERMD Y1, Y4, Y1
	VPERMD Y3, Y4, Y3
	VPADDD Y1, Y2, Y2

	// Carry that row in, and the last lane out.
	VPCMPEQD Y8, Y3, Y4
	VPAND    Y11, Y4, Y4
	VPADDD   Y4, Y2, Y2
	VPERMD   Y2, Y9, Y11
	VPMAXUD  Y10, Y3, Y3
	VPERMD   Y3, Y9, Y10

	// V exceeds its gap unless the sum wrapped.
	VPMAXUD  Y2, Y12, Y12
	VPMAXUD  Y2, Y0, Y4
	VPCMPEQD Y0, Y4, Y4
	VPAND    Y5, Y4, Y4
	VPCMPEQD Y2, Y3, Y5
	VPOR     Y5, Y4, Y4
	VPOR     Y4, Y13, Y13

	STORE_EDGES(Y3)
	JLT eight

	MOVL         highest+72(FP), AX
	VMOVD        AX, X0
	VPBROADCASTD X0, Y0
	VPMAXUD      Y0, Y12, Y12
	VPXOR        Y0, Y12, Y12
	VPOR         Y13, Y12, Y12
	VPTEST       Y12, Y12
	SETEQ        ok+88(FP)
	VZEROUPPER
	RET

// func extendRowAVX2(edges []Edge, gaps []uint32, previous Edge) (ok bool)
TEXT ·extendRowAVX2(SB), NOSPLIT, $0-57
	MOVQ edges_base+0(FP), DI
	MOVQ edges_len+8(FP), R8
	MOVQ gaps_base+24(FP), DX
	XORQ BX, BX

	VPXOR        Y8, Y8, Y8
	VPCMPEQD     Y9, Y9, Y9
	MOVL         previous_U+48(FP), AX
	VMOVD        AX, X10
	VPBROADCASTD X10, Y10              // U
	MOVL         previous_V+52(FP), AX
	VMOVD        AX, X11
	VPBROADCASTD X11, Y11              // the last V
	VPXOR        Y13, Y13, Y13         // lanes whose sum wrapped round, or whose V is U

eight:
	VMOVDQU (DX)(BX*4), Y0
	SUM_STEPS

	// The next eight wait only for this one addition to Y11.
	VPERMD Y2, Y9, Y3
	VPADDD Y11, Y2, Y2
	VPADDD Y3, Y11, Y11

	VPMAXUD  Y2, Y0, Y4
	VPCMPEQD Y0, Y4, Y4
	VPCMPEQD Y2, Y10, Y5
	VPOR     Y5, Y4, Y4
	VPOR     Y4, Y13, Y13

	STORE_EDGES(Y10)
	JLT eight

	VPTEST Y13, Y13
	SETEQ  ok+56(FP)
	VZEROUPPER
	RET
