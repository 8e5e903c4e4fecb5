//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// The layout of a word is drawn in internal/store/graph, and that of a PrefetchBatch is in
// internal/store/mem.
#define ADDRESS_SHIFT 13
#define PREFETCH_N (lanes_prefetches+0)
#define PREFETCH_ADDRESSES (lanes_prefetches+8)

// Every lane is written to the end of all three queues, and kept by one.
//
// DI  k                R8   the next place in hops to read
// SI  the lane         R9   hops kept
// AX  word             R10  headers kept
// BX  window           R11  done kept
// R12 the lane's id    R13  addresses in the prefetch batch
//
// func hopBMI(k *lanes, words, bases *byte, wordBytes, longShift int)
TEXT ·hopBMI(SB), NOSPLIT, $8-40
	MOVQ k+0(FP), DI
	MOVQ wordBytes+24(FP), AX
	SHLQ $3, AX
	MOVQ AX, wordBits-8(SP)
	XORL R8, R8
	XORL R9, R9
	MOVQ (lanes_headers+queue_n)(DI), R10
	MOVQ (lanes_done+queue_n)(DI), R11
	MOVQ PREFETCH_N(DI), R13

hop:
	MOVBLZX (lanes_hops+queue_lanes)(DI)(R8*1), R12
	IMUL3Q  $lane__size, R12, SI
	LEAQ    lanes_lane(DI)(SI*1), SI

	// Read the word and the window.
	MOVQ  lane_address(SI), AX
	IMULQ wordBytes+24(FP), AX
	ADDQ  words+8(FP), AX
	MOVQ  wordBits-8(SP), CX
	BZHIQ CX, (AX), AX
	MOVQ  AX, lane_word(SI)
	MOVL  lane_at(SI), DX
	MOVL  DX, lane_arcAt(SI)
	MOVL  DX, BX
	SHRL  $2, BX
	ADDQ  bases+16(FP), BX
	LEAL  (DX)(DX*1), CX
	ANDL  $6, CX
	SHRXL CX, (BX), BX

	// R14 = the shape, CX = its head bits, R15 = the next step.
	MOVL    AX, R14
	SHRL    $const_shapeShift, R14
	ANDL    $127, R14
	LEAQ    ·arcShapes(SB), CX
	LEAQ    (CX)(R14*arcShape__size), R14
	MOVBLZX arcShape_headBits(R14), CX
	SHRXL   CX, BX, R15
	ANDL    $3, R15
	MOVBLZX arcShape_next(R14)(R15*1), R15

	// BX = the bits of the head that agree, DX = the end of the match.
	XORL    AX, BX
	BTSL    CX, BX
	TZCNTL  BX, BX
	MOVBLZX arcShape_absentMask(R14), R14
	ANDL    AX, R14
	CMPL    BX, CX
	MOVL    $const_nextIsDone, CX
	CMOVLCS CX, R15
	SHRL    $1, BX
	ADDL    BX, DX
	MOVL    lane_limit(SI), BX
	CMPL    DX, BX
	CMOVLCC CX, R15
	LEAL    1(DX), CX
	MOVL    CX, lane_at(SI)
	SUBL    R14, DX
	CMPL    DX, BX
	CMOVLHI BX, DX
	MOVL    DX, lane_end(SI)

	// BX = the address to prefetch: the next arc's, or a long arc's header's.
	MOVQ    longShift+32(FP), CX
	SHRXQ   CX, AX, BX
	SHRQ    $ADDRESS_SHIFT, AX
	ADDQ    R15, AX
	CMPL    R15, $const_nextIsDone
	CMOVQCS AX, BX
	CMOVQCC lane_address(SI), AX
	MOVQ    AX, lane_address(SI)
	MOVB    R12, (lanes_hops+queue_lanes)(DI)(R9*1)
	ADCQ    $0, R9
	IMULQ   wordBytes+24(FP), BX
	ADDQ    words+8(FP), BX
	MOVQ    BX, PREFETCH_ADDRESSES(DI)(R13*8)
	ADDQ    $const_headerSpan, BX
	MOVQ    BX, (PREFETCH_ADDRESSES+8)(DI)(R13*8)

	MOVB R12, (lanes_headers+queue_lanes)(DI)(R10*1)
	MOVB R12, (lanes_done+queue_lanes)(DI)(R11*1)
	SHRL $3, R15                                     // the carry is nextIsDone's bit, and nextIsLong's is left
	SBBQ CX, CX
	ADDQ R15, R10
	SUBQ CX, R11
	LEAQ 1(R13)(CX*1), R13
	ADDQ R15, R13

	INCQ R8
	CMPQ R8, (lanes_hops+queue_n)(DI)
	JNE  hop

	MOVQ R9, (lanes_hops+queue_n)(DI)
	MOVQ R10, (lanes_headers+queue_n)(DI)
	MOVQ R11, (lanes_done+queue_n)(DI)
	MOVQ R13, PREFETCH_N(DI)
	RET
