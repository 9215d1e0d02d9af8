//go:build !purego

#include "textflag.h"

// Both functions start with the same arguments, and keep these in registers:
//   SI the next edges, CX how many are left, DI the two-bit words, R8 the packing table
//   Y13 the index of the last word that a vertex can have, Y14 threes, Y15 fifteens

#define SPREAD(value, x, y) \
	MOVL         value, AX \
	VMOVD        AX, x     \
	VPBROADCASTD x, y

// A TwoBits has lanes words more than it needs, so eight can be read from any word.
#define SET_UP \
	MOVQ edges_base+0(FP), SI \
	MOVQ edges_len+8(FP), CX  \
	MOVQ t_base+24(FP), DI    \
	MOVQ packing+48(FP), R8   \
	MOVQ t_len+32(FP), BX     \
	SUBQ $8, BX               \
	SPREAD(BX, X13, Y13)      \
	SPREAD($3, X14, Y14)      \
	SPREAD($15, X15, Y15)

// LOAD puts eight edges in Y0 and Y1, their U in Y2 and their V in Y3.
#define LOAD \
	VMOVDQU (SI), Y0           \
	VMOVDQU 32(SI), Y1         \
	VSHUFPS $0x88, Y1, Y0, Y2  \
	VSHUFPS $0xDD, Y1, Y0, Y3  \
	VPERMQ  $0xD8, Y2, Y2      \
	VPERMQ  $0xD8, Y3, Y3

// INDEXES puts the index of each vertex's word in Y6.
#define INDEXES(vertices) \
	VPSRLD  $4, vertices, Y6 \
	VPMINUD Y13, Y6, Y6

// GATHER loads the words one by one, which is faster than the instruction of that name.
#define GATHER(words) \
	VMOVDQU      Y6, (SP)         \
	MOVL         (SP), AX         \
	VPBROADCASTD (DI)(AX*4), words \
	LANE(4, 2, words)             \
	LANE(8, 4, words)             \
	LANE(12, 8, words)            \
	LANE(16, 16, words)           \
	LANE(20, 32, words)           \
	LANE(24, 64, words)           \
	LANE(28, 128, words)

#define LANE(offset, bit, words) \
	MOVL         offset(SP), AX \
	VPBROADCASTD (DI)(AX*4), Y7 \
	VPBLENDD     $bit, Y7, words, words

// NEARBY is GATHER for indexes within eight of the first, as those of sorted U nearly
// always are. It sets the zero flag if they were.
#define NEARBY(words) \
	VMOVD        X6, AX                \
	VPBROADCASTD X6, Y7                \
	VPSUBD       Y7, Y6, Y7            \
	VPERMD       (DI)(AX*4), Y7, words \
	VPSRLD       $3, Y7, Y7            \
	VPTEST       Y7, Y7

// EXTRACT replaces each word by its vertex's two bits.
#define EXTRACT(vertices, words) \
	VPAND   Y15, vertices, Y7 \
	VPADDD  Y7, Y7, Y7        \
	VPSRLVD Y7, words, words  \
	VPAND   Y14, words, words

// APPEND stores those of four edges whose bit is set in BX, and advances to.
#define APPEND(edges, to) \
	POPCNTL BX, DX             \
	SHLL    $5, BX             \
	VMOVDQU (R8)(BX*1), Y7     \
	VPERMD  edges, Y7, Y7      \
	VMOVDQU Y7, (to)           \
	LEAQ    (to)(DX*8), to

// KEEP appends those of the eight edges whose lane of signs is negative.
#define KEEP(signs, to) \
	VMOVMSKPS signs, AX \
	MOVL      AX, BX    \
	ANDL      $15, BX   \
	APPEND(Y0, to)      \
	MOVL      AX, BX    \
	SHRL      $4, BX    \
	APPEND(Y1, to)

// func splitAVX2(edges []Edge, t TwoBits, packing *[16][8]uint32, toFirst, toSecond uint32, first, second *output) (firsts, seconds int)
TEXT ·splitAVX2(SB), NOSPLIT, $32-96
	SET_UP
	MOVL toFirst+56(FP), BX
	SPREAD(BX, X11, Y11)
	MOVL toSecond+60(FP), BX
	SPREAD(BX, X12, Y12)
	MOVQ first+64(FP), R9
	MOVQ second+72(FP), R10

eight:
	LOAD
	INDEXES(Y3)
	GATHER(Y5)
	INDEXES(Y2)
	NEARBY(Y4)
	JZ found
	GATHER(Y4)

found:
	EXTRACT(Y2, Y4)
	EXTRACT(Y3, Y5)
	VPSLLD  $2, Y4, Y4
	VPOR    Y5, Y4, Y4
	VPSLLVD Y4, Y11, Y5
	KEEP(Y5, R9)
	VPSLLVD Y4, Y12, Y5
	KEEP(Y5, R10)
	ADDQ    $64, SI
	SUBQ    $8, CX
	JNZ     eight

	SUBQ first+64(FP), R9
	SUBQ second+72(FP), R10
	SHRQ $3, R9
	SHRQ $3, R10
	MOVQ R9, firsts+80(FP)
	MOVQ R10, seconds+88(FP)
	VZEROUPPER
	RET

// func keepByHashAVX2(edges []Edge, t TwoBits, packing *[16][8]uint32, salt, leastU uint32, limits *[4]uint32, kept *output) (count int)
TEXT ·keepByHashAVX2(SB), NOSPLIT, $32-88
	SET_UP
	MOVL salt+56(FP), BX
	SPREAD(BX, X9, Y9)
	MOVL leastU+60(FP), BX
	SPREAD(BX, X8, Y8)
	SPREAD($0x85EBCA6B, X10, Y10)
	SPREAD($0x9E3779B1, X11, Y11)
	MOVQ    limits+64(FP), AX
	VMOVDQU (AX), X12
	MOVQ    kept+72(FP), R9

eight:
	LOAD
	INDEXES(Y3)
	GATHER(Y5)
	INDEXES(Y2)
	NEARBY(Y4)
	JZ found
	GATHER(Y4)

found:
	EXTRACT(Y2, Y4)
	EXTRACT(Y3, Y5)
	VPMAXUD Y8, Y4, Y4
	VPMINUD Y5, Y4, Y4
	VPERMD  Y12, Y4, Y4 // the limits

	// rowKey, and hash
	VPXOR   Y9, Y2, Y2
	VPMULLD Y10, Y2, Y2
	VPSRLD  $15, Y2, Y5
	VPXOR   Y5, Y2, Y2
	VPXOR   Y3, Y2, Y2
	VPMULLD Y11, Y2, Y2
	VPSRLD  $1, Y2, Y2

	// A hash is under 2^31 and a limit at most that, so the sign of the difference tells.
	VPSUBD Y4, Y2, Y2
	KEEP(Y2, R9)
	ADDQ   $64, SI
	SUBQ   $8, CX
	JNZ    eight

	SUBQ kept+72(FP), R9
	SHRQ $3, R9
	MOVQ R9, count+80(FP)
	VZEROUPPER
	RET
