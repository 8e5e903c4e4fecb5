//go:build !purego

#include "textflag.h"

#define NEXT_BYTE \
	MOVBLZX   AL, BX; \
	VPMOVZXBD (SI)(BX*8), Y0; \
	VPADDD    Y1, Y0, Y0; \
	VMOVDQU   Y0, (DI); \
	VPADDD    Y2, Y1, Y1; \
	POPCNTL   BX, BX; \
	LEAQ      (DI)(BX*4), DI; \
	SHRQ      $8, AX

// In every lane, Y4 is the first member that the word can have, Y1 that of the byte, Y2 is 8 and Y3 64.
//
// func writeMembersAVX2(members *uint32, bitmap Bitmap, places *[256][8]uint8, first uint32)
TEXT ·writeMembersAVX2(SB), NOSPLIT, $0-44
	MOVQ         members+0(FP), DI
	MOVQ         bitmap_base+8(FP), CX
	MOVQ         bitmap_len+16(FP), DX
	MOVQ         places+32(FP), SI
	MOVL         first+40(FP), BX
	VMOVD        BX, X4
	VPBROADCASTD X4, Y4
	MOVL         $8, BX
	VMOVD        BX, X2
	VPBROADCASTD X2, Y2
	VPSLLD       $3, Y2, Y3

word:
	MOVQ    (CX), AX
	TESTQ   AX, AX
	JZ      next
	VMOVDQA Y4, Y1
	NEXT_BYTE
	NEXT_BYTE
	NEXT_BYTE
	NEXT_BYTE
	NEXT_BYTE
	NEXT_BYTE
	NEXT_BYTE
	NEXT_BYTE

next:
	VPADDD Y3, Y4, Y4
	ADDQ   $8, CX
	DECQ   DX
	JNZ    word
	VZEROUPPER
	RET
