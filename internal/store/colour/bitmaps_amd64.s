//go:build !purego

#include "textflag.h"

// func addThreeAVX2(sum, carry, a, b, c *uint64, groups int)
TEXT ·addThreeAVX2(SB), NOSPLIT, $0-48
	MOVQ sum+0(FP), DI
	MOVQ carry+8(FP), SI
	MOVQ a+16(FP), AX
	MOVQ b+24(FP), BX
	MOVQ c+32(FP), CX
	MOVQ groups+40(FP), DX
	XORQ R8, R8

next:
	VMOVDQU (AX)(R8*1), Y0
	VMOVDQU (BX)(R8*1), Y1
	VMOVDQU (CX)(R8*1), Y2
	VPXOR   Y0, Y1, Y3     // a ^ b
	VPAND   Y0, Y1, Y0     // a & b
	VPAND   Y2, Y3, Y1
	VPXOR   Y2, Y3, Y3
	VPOR    Y0, Y1, Y0
	VMOVDQU Y3, (DI)(R8*1)
	VMOVDQU Y0, (SI)(R8*1)
	ADDQ    $32, R8
	DECQ    DX
	JNZ     next
	VZEROUPPER
	RET

// func andAVX2(dst, a, b *uint64, groups int) bool
TEXT ·andAVX2(SB), NOSPLIT, $0-33
	MOVQ  dst+0(FP), DI
	MOVQ  a+8(FP), AX
	MOVQ  b+16(FP), BX
	MOVQ  groups+24(FP), DX
	XORQ  R8, R8
	VPXOR Y1, Y1, Y1       // It gathers the bits of all results.

next:
	VMOVDQU (AX)(R8*1), Y0
	VPAND   (BX)(R8*1), Y0, Y0
	VMOVDQU Y0, (DI)(R8*1)
	VPOR    Y0, Y1, Y1
	ADDQ    $32, R8
	DECQ    DX
	JNZ     next
	VPTEST  Y1, Y1
	SETNE   ret+32(FP)
	VZEROUPPER
	RET

// func flipBMI2(bitmap []uint64, list []byte, entryBytes, runBits int) bool
TEXT ·flipBMI2(SB), NOSPLIT, $0-65
	MOVQ bitmap_base+0(FP), DI
	MOVQ bitmap_len+8(FP), R11
	MOVQ list_base+24(FP), SI
	MOVQ list_len+32(FP), DX
	MOVQ entryBytes+48(FP), R8
	MOVQ runBits+56(FP), R9
	LEAQ (R8*8), R10           // the bits of an entry
	ADDQ SI, DX
	MOVL $2, R12

entry:
	BZHIL R10, (SI), AX
	SHRXL R9, AX, BX           // the first genome
	BZHIL R9, AX, AX           // how many more there are
	SHLXQ AX, R12, AX
	DECQ  AX
	SHLXQ BX, AX, AX
	SHRL  $6, BX
	CMPQ  BX, R11
	JCC   done
	XORQ  AX, (DI)(BX*8)
	ADDQ  R8, SI
	CMPQ  SI, DX
	JCS   entry

done:
	CMPQ  SI, DX
	SETCC ret+64(FP)
	RET
