//go:build !purego

#include "textflag.h"

// func prefetch(addresses []uintptr)
TEXT ·prefetch(SB), NOSPLIT, $0-24
	MOVQ addresses_base+0(FP), SI
	MOVQ addresses_len+8(FP), CX
	LEAQ (SI)(CX*8), SI
	NEGQ CX
	JZ   done

next:
	MOVQ       (SI)(CX*8), AX
	PREFETCHT0 (AX)
	PREFETCHT0 7(AX)
	INCQ       CX
	JNZ        next

done:
	RET
