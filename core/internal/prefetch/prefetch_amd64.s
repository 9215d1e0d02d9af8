//go:build !purego

#include "textflag.h"

// A prefetch never faults, so none of these needs the array's size.

// func cells(start unsafe.Pointer, bytes, bits uintptr, index *uint32, stride uintptr, count int)
TEXT ·cells(SB), NOSPLIT, $0-48
	MOVQ start+0(FP), AX
	MOVQ bits+16(FP), BX
	MOVQ index+24(FP), SI
	MOVQ stride+32(FP), DI
	MOVQ count+40(FP), CX

next:
	MOVL       (SI), DX
	IMULQ      BX, DX
	SHRQ       $3, DX
	PREFETCHT0 (AX)(DX*1)
	ADDQ       DI, SI
	DECQ       CX
	JNZ        next
	RET

// func cellsToWrite(start unsafe.Pointer, bytes, bits uintptr, index *uint32, stride uintptr, count int)
TEXT ·cellsToWrite(SB), NOSPLIT, $0-48
	MOVQ start+0(FP), AX
	MOVQ bits+16(FP), BX
	MOVQ index+24(FP), SI
	MOVQ stride+32(FP), DI
	MOVQ count+40(FP), CX

next:
	MOVL  (SI), DX
	IMULQ BX, DX
	SHRQ  $3, DX

	// PREFETCHW (AX)(DX*1), which the assembler does not know
	BYTE $0x0F; BYTE $0x0D; BYTE $0x0C; BYTE $0x10
	ADDQ DI, SI
	DECQ CX
	JNZ  next
	RET

// func around(start unsafe.Pointer, bytes, offset uintptr)
TEXT ·around(SB), NOSPLIT, $0-24
	MOVQ       start+0(FP), AX
	ADDQ       offset+16(FP), AX
	PREFETCHT0 (AX)
	PREFETCHT0 64(AX)
	PREFETCHT0 -64(AX)
	PREFETCHT0 128(AX)
	PREFETCHT0 -128(AX)
	RET
