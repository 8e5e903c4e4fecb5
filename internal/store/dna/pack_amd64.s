//go:build !purego

#include "textflag.h"

// Indexed by a letter's low nibble (A 1, C 3, T 4, U 5, G 7): the upper-case
// letter that has it, or 0xff, which no byte equals once its case bit is clear.
DATA letters<>+0(SB)/8, $0x47ff555443ff41ff
DATA letters<>+8(SB)/8, $0xffffffffffffffff
GLOBL letters<>(SB), RODATA|NOPTR, $16

// Indexed likewise: the letter's base.
DATA bases<>+0(SB)/8, $0x0200030301000000
DATA bases<>+8(SB)/8, $0
GLOBL bases<>(SB), RODATA|NOPTR, $16

DATA constants<>+0(SB)/4, $0xdfdfdfdf  // clears the case bit
DATA constants<>+4(SB)/4, $0x04010401  // joins two bases
DATA constants<>+8(SB)/4, $0x00100001  // joins two pairs
DATA constants<>+12(SB)/4, $0x0c080400 // gathers the low byte of each 32 bits
GLOBL constants<>(SB), RODATA|NOPTR, $16

// func packAVX2(dst *byte, ambiguous *uint32, seq *byte, blocks int)
TEXT ·packAVX2(SB), NOSPLIT, $0-32
	MOVQ           dst+0(FP), DI
	MOVQ           ambiguous+8(FP), DX
	MOVQ           seq+16(FP), SI
	MOVQ           blocks+24(FP), CX
	VBROADCASTI128 letters<>(SB), Y8
	VBROADCASTI128 bases<>(SB), Y9
	VPBROADCASTD   constants<>+0(SB), Y10
	VPBROADCASTD   constants<>+4(SB), Y11
	VPBROADCASTD   constants<>+8(SB), Y12
	VPBROADCASTD   constants<>+12(SB), Y13

block:
	VPAND        (SI), Y10, Y0
	VPSHUFB      Y0, Y8, Y1
	VPCMPEQB     Y0, Y1, Y1    // 0xff at each unambiguous base
	VPMOVMSKB    Y1, AX
	NOTL         AX
	MOVL         AX, (DX)
	VPSHUFB      Y0, Y9, Y2
	VPAND        Y1, Y2, Y2
	VPMADDUBSW   Y11, Y2, Y2
	VPMADDWD     Y12, Y2, Y2
	VPSHUFB      Y13, Y2, Y2
	VEXTRACTI128 $1, Y2, X3
	VPUNPCKLDQ   X3, X2, X2
	VMOVQ        X2, (DI)
	ADDQ         $32, SI
	ADDQ         $8, DI
	ADDQ         $4, DX
	DECQ         CX
	JNZ          block
	VZEROUPPER
	RET
