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

// Y1 is the first genome of the byte in every lane, and Y2 is 8.
//
// func writeMembersAVX2(members *uint32, word uint64, places *[256][8]uint8, first uint32)
TEXT ·writeMembersAVX2(SB), NOSPLIT, $0-28
	MOVQ         members+0(FP), DI
	MOVQ         word+8(FP), AX
	MOVQ         places+16(FP), SI
	MOVL         first+24(FP), BX
	VMOVD        BX, X1
	VPBROADCASTD X1, Y1
	MOVL         $8, BX
	VMOVD        BX, X2
	VPBROADCASTD X2, Y2
	NEXT_BYTE
	NEXT_BYTE
	NEXT_BYTE
	NEXT_BYTE
	NEXT_BYTE
	NEXT_BYTE
	NEXT_BYTE
	NEXT_BYTE
	VZEROUPPER
	RET
