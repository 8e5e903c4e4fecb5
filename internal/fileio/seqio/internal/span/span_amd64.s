//go:build !purego

#include "textflag.h"

// BROADCAST fills vector X with the byte in register R.
#define BROADCAST(R, X) \
	IMUL3L $0x01010101, R, DX; \
	MOVL   DX, X; \
	PSHUFD $0, X, X

// A byte is in the class when (c|fold) - low, unsigned, is at most high - low.
//
// func Of(b []byte, class Class) int
TEXT ·Of(SB), NOSPLIT, $0-40
	MOVQ    b_base+0(FP), SI
	MOVQ    b_len+8(FP), CX
	MOVBLZX class_fold+24(FP), R8
	MOVBLZX class_low+25(FP), R9
	MOVBLZX class_high+26(FP), R10
	SUBL    R9, R10
	BROADCAST(R8, X1)
	BROADCAST(R9, X2)
	BROADCAST(R10, X3)
	XORL    AX, AX
	LEAQ    -16(CX), BX

vector:
	CMPQ     AX, BX
	JGT      tail
	MOVOU    (SI)(AX*1), X0
	POR      X1, X0
	PSUBB    X2, X0
	PMAXUB   X3, X0
	PCMPEQB  X3, X0
	PMOVMSKB X0, DX
	ADDQ     $16, AX
	XORL     $0xffff, DX
	JEQ      vector
	BSFL     DX, DX
	LEAQ     -16(AX)(DX*1), AX
	JMP      done

tail:
	CMPQ    AX, CX
	JGE     done
	MOVBLZX (SI)(AX*1), DX
	ORL     R8, DX
	SUBL    R9, DX
	CMPL    DX, R10
	JHI     done
	INCQ    AX
	JMP     tail

done:
	MOVQ AX, ret+32(FP)
	RET
