//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// Every slot is written to the end of the matches, and kept only if it has an
// entry, so the loop has no branch to mispredict.
//
// func matchAVX2(matches *match, lines *byte, slots *Slot, n int) int
TEXT ·matchAVX2(SB), NOSPLIT, $0-40
	MOVQ matches+0(FP), DI
	MOVQ lines+8(FP), R8
	MOVQ slots+16(FP), SI
	XORL R9, R9            // R9 is the slot's number.
	MOVQ $-1, R12

slot:
	// BX is the line, and DX has a bit for each of its bytes that is the fingerprint.
	MOVQ         (SI)(R9*8), AX
	MOVQ         AX, BX
	SHRQ         $const_lineShift, BX
	SHLQ         $6, BX
	ADDQ         R8, BX
	VPBROADCASTB (SI)(R9*8), Y0
	VPCMPEQB     (BX), Y0, Y1
	VPCMPEQB     32(BX), Y0, Y2
	VPMOVMSKB    Y1, DX
	VPMOVMSKB    Y2, CX
	SHLQ         $32, CX
	ORQ          CX, DX

	// The low bytes of R10 and R11 are where the bucket ends and starts.
	SHRL  $(const_fingerprintBits-3), AX
	ANDL  $56, AX
	MOVQ  const_bucketEndsAt(BX), R11
	SHRXQ AX, R11, R10
	SHLQ  $8, R11
	SHRXQ AX, R11, R11

	// Keep the bits of the bucket, and flag one that runs past the fingerprints.
	BZHIQ   R10, DX, DX
	BZHIQ   R11, R12, R11
	ANDNQ   DX, R11, DX
	CMPB    R10, $const_lineFingerprints
	CMOVQHI R12, DX

	MOVQ  DX, match_entries(DI)
	MOVL  R9, match_slot(DI)
	MOVL  const_firstEntryAt(BX), AX
	MOVL  AX, match_firstEntry(DI)
	NEGQ  DX                         // The carry says whether any bit was set.
	SBBQ  AX, AX
	ANDL  $match__size, AX
	ADDQ  AX, DI
	INCQ  R9
	CMPQ  R9, n+24(FP)
	JNE   slot

	SUBQ matches+0(FP), DI
	SHRQ $4, DI
	MOVQ DI, ret+32(FP)
	VZEROUPPER
	RET

// WINDOW replaces the position in R by the masked window that starts there.
#define WINDOW(R) \
	LEAQ  (R)(R*1), CX; \
	ANDL  $6, CX; \
	SHRQ  $2, R; \
	SHRXQ CX, (R8)(R*1), R; \
	ANDQ  R11, R

// func slotsBMI2(slots *Slot, anchors *int32, n int, bases, lines *byte, opposite int, mask, scale uint64)
TEXT ·slotsBMI2(SB), NOSPLIT, $0-64
	MOVQ slots+0(FP), DI
	MOVQ anchors+8(FP), SI
	MOVQ bases+24(FP), R8
	MOVQ lines+32(FP), R9
	MOVQ mask+48(FP), R11
	MOVQ scale+56(FP), DX
	MOVQ $const_keyMultiplier, R12
	MOVQ $const_keyMixer, R13
	XORL R10, R10

anchor:
	MOVL (SI)(R10*4), AX
	MOVQ opposite+40(FP), BX
	SUBQ AX, BX
	WINDOW(AX)
	WINDOW(BX)

	// AX becomes the lesser window and BX the greater, and then AX the key.
	MOVQ    AX, CX
	CMPQ    BX, AX
	CMOVQCS BX, AX
	CMOVQCS CX, BX
	IMULQ   R12, AX
	ADDQ    BX, AX
	IMULQ   R13, AX
	ANDQ    $-(1<<(64-const_KeyBits)), AX

	MULXQ      AX, AX, BX
	MOVQ       BX, (DI)(R10*8)
	SHRQ       $const_lineShift, BX
	SHLQ       $6, BX
	PREFETCHT1 (R9)(BX*1)
	INCQ       R10
	CMPQ       R10, n+16(FP)
	JNE        anchor
	RET

// SKIP writes to OUT the matches of the low 16 bits of X2 and X3, and then moves both
// on by a base. Y0 has the pairs of bytes that start at even places, and Y1 the others.
#define SKIP(OUT) \
	VPBROADCASTW X2, Y4; \
	VPBROADCASTW X3, Y5; \
	VPCMPEQW     Y0, Y4, Y6; \
	VPCMPEQW     Y0, Y5, Y7; \
	VPCMPEQW     Y1, Y4, Y4; \
	VPCMPEQW     Y1, Y5, Y5; \
	VPOR         Y6, Y7, Y6; \
	VPOR         Y4, Y5, Y4; \
	VPSRLW       $8, Y6, Y6; \
	VPSLLW       $8, Y4, Y4; \
	VPOR         Y4, Y6, Y4; \
	VPMOVMSKB    Y4, AX; \
	MOVL         AX, OUT; \
	VPSRLD       $2, X2, X2; \
	VPSRLD       $2, X3, X3

// func matchTextBlockAVX2(m *textBlockMatches, textBlock *byte, forward, reverse uint32)
TEXT ·matchTextBlockAVX2(SB), NOSPLIT, $0-24
	MOVQ    m+0(FP), DI
	MOVQ    textBlock+8(FP), SI
	MOVL    forward+16(FP), AX
	MOVL    reverse+20(FP), BX
	VMOVD   AX, X2
	VMOVD   BX, X3
	VMOVDQU (SI), Y0
	VMOVDQU 1(SI), Y1
	SKIP((DI))
	SKIP(4(DI))
	SKIP(8(DI))
	SKIP(12(DI))
	VZEROUPPER
	RET
