//go:build !purego

#include "go_asm.h"
#include "textflag.h"

#define SPLAT(value, x, y) \
	MOVL         $value, AX; \
	VMOVD        AX, x;      \
	VPBROADCASTD x, y

// func unpackAVX2(values []uint32, i int, base uint, nibbles, data []byte, layouts *[26]laneLayout) (next, used int)
TEXT ·unpackAVX2(SB), NOSPLIT, $0-112
	MOVQ values_base+0(FP), DI
	MOVQ values_len+8(FP), R8
	SHRQ $3, R8                  // whole groups
	MOVQ i+24(FP), BX
	MOVQ base+32(FP), R9
	MOVQ nibbles_base+40(FP), R10
	MOVQ data_base+64(FP), SI
	MOVQ data_len+72(FP), R11
	SUBQ $const_groupRoom, R11   // the last offset that is safe to load at
	MOVQ layouts+88(FP), R12
	XORQ DX, DX                  // offset in data
	MOVQ BX, AX
	SHLQ $5, AX
	ADDQ AX, DI

group:
	CMPQ BX, R8
	JGE  done
	CMPQ DX, R11
	JGT  done

	// AX = the group's width
	MOVQ    BX, AX
	SHRQ    $1, AX
	MOVBLZX (R10)(AX*1), AX
	MOVL    AX, CX
	SHRL    $4, CX
	ANDL    $const_maxNibble, AX
	TESTL   $1, BX
	CMOVLNE CX, AX
	ADDQ    R9, AX
	CMPQ    AX, $const_laneWidth
	JGT     done

	MOVQ        AX, CX
	SHRQ        $1, CX
	ADDQ        DX, CX
	VMOVDQU     (SI)(DX*1), X0
	VINSERTI128 $1, (SI)(CX*1), Y0, Y0
	ADDQ        AX, DX
	IMULQ       $laneLayout__size, AX
	VPSHUFB     laneLayout_bytes(R12)(AX*1), Y0, Y0
	VPSRLVD     laneLayout_shifts(R12)(AX*1), Y0, Y0
	VPAND       laneLayout_masks(R12)(AX*1), Y0, Y0
	VMOVDQU     Y0, (DI)
	ADDQ        $32, DI
	INCQ        BX
	JMP         group

done:
	MOVQ BX, next+96(FP)
	MOVQ DX, used+104(FP)
	VZEROUPPER
	RET

// Tables by the top three bits of a token: 4 and 5 have one extra byte, 6 has
// two, and 7 three. The token 255 is mended apart.
DATA extrasByClass<>+0(SB)/8, $0x0302010100000000
GLOBL extrasByClass<>(SB), RODATA|NOPTR, $8
DATA firstByClass<>+0(SB)/8, $0xE0C0808000000000
GLOBL firstByClass<>(SB), RODATA|NOPTR, $8

// Copies the low byte of each lane to the whole lane.
DATA spreadLowByte<>+0(SB)/8, $0x0404040400000000
DATA spreadLowByte<>+8(SB)/8, $0x0C0C0C0C08080808
GLOBL spreadLowByte<>(SB), RODATA|NOPTR, $16

// func expandAVX2(values []uint32, tokens, extras []byte) (used uint64)
TEXT ·expandAVX2(SB), NOSPLIT, $0-80
	MOVQ values_base+0(FP), DI
	MOVQ tokens_base+24(FP), SI
	MOVQ tokens_len+32(FP), R8
	MOVQ extras_base+48(FP), DX
	XORQ BX, BX

	VPBROADCASTQ   extrasByClass<>(SB), Y8
	VPBROADCASTQ   firstByClass<>(SB), Y9
	VBROADCASTI128 spreadLowByte<>(SB), Y10
	SPLAT(const_fourExtras, X11, Y11)
	SPLAT(0x03020100, X12, Y12)
	VPCMPEQD       Y13, Y13, Y13

run:
	CMPQ      BX, R8
	JGE       done
	VMOVDQU   (SI)(BX*1), Y0
	VPMOVMSKB Y0, AX
	TESTL     AX, AX
	JNE       eight
	VPMOVZXBD (SI)(BX*1), Y0
	VPMOVZXBD 8(SI)(BX*1), Y1
	VPMOVZXBD 16(SI)(BX*1), Y2
	VPMOVZXBD 24(SI)(BX*1), Y3
	VMOVDQU   Y0, (DI)(BX*4)
	VMOVDQU   Y1, 32(DI)(BX*4)
	VMOVDQU   Y2, 64(DI)(BX*4)
	VMOVDQU   Y3, 96(DI)(BX*4)
	ADDQ      $const_plainRun, BX
	JMP       run

eight:
	// Y0 = the top bits, in place; Y1 = extra bytes; Y2 = extra bits
	VPMOVZXBD (SI)(BX*1), Y0
	VPSRLD    $5, Y0, Y2
	VPSHUFB   Y2, Y8, Y1
	VPCMPEQD  Y0, Y11, Y3
	VPSUBD    Y3, Y1, Y1
	VPSHUFB   Y2, Y9, Y3
	VPSUBD    Y3, Y0, Y0
	VPSLLD    $3, Y1, Y2
	VPSLLVD   Y2, Y0, Y0

	// Y3 = where each lane's extras end, within its half
	VPSLLDQ $4, Y1, Y3
	VPADDD  Y1, Y3, Y3
	VPSLLDQ $8, Y3, Y4
	VPADDD  Y4, Y3, Y3

	// Y5 = the extras of each half
	VPEXTRD      $3, X3, AX
	VEXTRACTI128 $1, Y3, X4
	VPEXTRD      $3, X4, CX
	VMOVDQU      (DX), X5
	VINSERTI128  $1, (DX)(AX*1), Y5, Y5
	ADDQ         CX, AX
	ADDQ         AX, DX

	VPSUBD  Y1, Y3, Y3
	VPSHUFB Y10, Y3, Y3
	VPADDB  Y12, Y3, Y3
	VPSHUFB Y3, Y5, Y5
	VPSLLVD Y2, Y13, Y2
	VPANDN  Y5, Y2, Y5
	VPOR    Y5, Y0, Y0
	VMOVDQU Y0, (DI)(BX*4)
	ADDQ    $8, BX
	TESTQ   $(const_plainRun-1), BX
	JNE     eight
	JMP     run

done:
	SUBQ extras_base+48(FP), DX
	MOVQ DX, used+72(FP)
	VZEROUPPER
	RET
