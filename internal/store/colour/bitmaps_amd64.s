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
