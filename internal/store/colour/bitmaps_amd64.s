//go:build !purego

#include "textflag.h"

// Four words from an offset of 8n in this table mask all but the last n words of a group.
DATA  masks<>+0(SB)/8, $-1
DATA  masks<>+8(SB)/8, $-1
DATA  masks<>+16(SB)/8, $-1
DATA  masks<>+24(SB)/8, $-1
GLOBL masks<>(SB), RODATA|NOPTR, $56

// FULL_ADDER adds Y1 and Y2 to Y0, and stores the sum and the carry at offset R8.
#define FULL_ADDER \
	VPXOR   Y1, Y2, Y3; \
	VPAND   Y1, Y2, Y1; \
	VPAND   Y0, Y3, Y2; \
	VPXOR   Y0, Y3, Y0; \
	VPOR    Y1, Y2, Y1; \
	VMOVDQU Y0, (DI)(R8*1); \
	VMOVDQU Y1, (SI)(R8*1)

// func addUpAVX2(sum, carries *uint64, addends []*uint64, width int)
TEXT ·addUpAVX2(SB), NOSPLIT, $0-48
	MOVQ    sum+0(FP), DI
	MOVQ    carries+8(FP), SI
	MOVQ    addends_base+16(FP), R9
	MOVQ    addends_len+24(FP), R10
	MOVQ    width+40(FP), DX
	MOVQ    DX, AX
	NEGQ    AX
	ANDL    $3, AX
	LEAQ    masks<>(SB), BX
	VMOVDQU (BX)(AX*8), Y7          // the mask of the last group
	LEAQ    -4(DX)(AX*1), DX
	SHLQ    $3, DX                  // the offset of the last group
	SHRQ    $1, R10                 // the pairs
	MOVQ    (R9), AX                // the sum so far

pair:
	MOVQ  8(R9), BX
	MOVQ  16(R9), CX
	XORL  R8, R8
	TESTQ DX, DX
	JZ    last

group:
	VMOVDQU (AX)(R8*1), Y0
	VMOVDQU (BX)(R8*1), Y1
	VMOVDQU (CX)(R8*1), Y2
	FULL_ADDER
	ADDQ    $32, R8
	CMPQ    R8, DX
	JNE     group

last:
	VPMASKMOVQ (AX)(R8*1), Y7, Y0
	VPMASKMOVQ (BX)(R8*1), Y7, Y1
	VPMASKMOVQ (CX)(R8*1), Y7, Y2
	FULL_ADDER
	MOVQ       DI, AX
	LEAQ       32(SI)(DX*1), SI
	ADDQ       $16, R9
	DECQ       R10
	JNZ        pair
	VZEROUPPER
	RET

// A row is 128 bytes, which Y0 to Y3 hold.
//
// func xorRowsAVX2(sum, table *tableRow, chosen []uint64)
TEXT ·xorRowsAVX2(SB), NOSPLIT, $0-40
	MOVQ  table+8(FP), SI
	MOVQ  chosen_base+16(FP), BX
	MOVQ  chosen_len+24(FP), DX
	VPXOR Y0, Y0, Y0
	VPXOR Y1, Y1, Y1
	VPXOR Y2, Y2, Y2
	VPXOR Y3, Y3, Y3

word:
	MOVQ  (BX), CX
	TESTQ CX, CX
	JZ    next

row:
	TZCNTQ CX, AX
	SHLL   $7, AX
	VPXOR  (SI)(AX*1), Y0, Y0
	VPXOR  32(SI)(AX*1), Y1, Y1
	VPXOR  64(SI)(AX*1), Y2, Y2
	VPXOR  96(SI)(AX*1), Y3, Y3
	BLSRQ  CX, CX
	JNZ    row

next:
	ADDQ    $(64*128), SI
	ADDQ    $8, BX
	DECQ    DX
	JNZ     word
	MOVQ    sum+0(FP), DI
	VMOVDQU Y0, (DI)
	VMOVDQU Y1, 32(DI)
	VMOVDQU Y2, 64(DI)
	VMOVDQU Y3, 96(DI)
	VZEROUPPER
	RET

// The last group ends with the last word, so it may overlap the one before.
//
// func andAVX2(dst, a, b *uint64, width int) bool
TEXT ·andAVX2(SB), NOSPLIT, $0-33
	MOVQ    dst+0(FP), DI
	MOVQ    a+8(FP), AX
	MOVQ    b+16(FP), BX
	MOVQ    width+24(FP), DX
	LEAQ    -32(DX*8), DX
	VMOVDQU (AX)(DX*1), Y2
	VPAND   (BX)(DX*1), Y2, Y2
	VMOVDQA Y2, Y1             // It gathers the bits of all results.
	XORL    R8, R8

group:
	VMOVDQU (AX)(R8*1), Y0
	VPAND   (BX)(R8*1), Y0, Y0
	VMOVDQU Y0, (DI)(R8*1)
	VPOR    Y0, Y1, Y1
	ADDQ    $32, R8
	CMPQ    R8, DX
	JCS     group
	VMOVDQU Y2, (DI)(DX*1)
	VPTEST  Y1, Y1
	SETNE   ret+32(FP)
	VZEROUPPER
	RET

// FLIP flips the genomes of the entry at ADDRESS. BX is its first genome, and AX how many more there
// are and then their bits.
#define FLIP(ADDRESS) \
	BZHIL R10, ADDRESS, AX; \
	SHRXL R9, AX, BX; \
	BZHIL R9, AX, AX; \
	SHLXQ AX, R12, AX; \
	DECQ  AX; \
	SHLXQ BX, AX, AX; \
	SHRL  $6, BX; \
	CMPQ  BX, R11; \
	JCC   outside; \
	XORQ  AX, (DI)(BX*8)

// Neighbouring entries often flip the same word, and each must then wait for the last. So the list
// is taken from both ends at once.
//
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
	SUBQ R8, DX                // the last entry
	MOVL $2, R12
	JMP  next

both:
	FLIP((SI))
	FLIP((DX))
	ADDQ R8, SI
	SUBQ R8, DX

next:
	CMPQ SI, DX
	JCS  both
	JNE  done
	FLIP((SI))

done:
	MOVB $1, ret+64(FP)
	RET

outside:
	MOVB $0, ret+64(FP)
	RET
