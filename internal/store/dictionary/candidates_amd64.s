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
