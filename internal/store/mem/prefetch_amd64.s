//go:build !purego

#include "textflag.h"

// Prefetching into the second-level cache keeps more misses in flight than into
// the first, whose few fill buffers are each held for a whole miss. Each address
// is prefetched with the one 7 bytes on, since a load of 8 bytes may span two lines.
//
// func prefetch(addresses []uintptr)
TEXT ·prefetch(SB), NOSPLIT, $0-24
	MOVQ addresses_base+0(FP), SI
	MOVQ addresses_len+8(FP), CX
	LEAQ (SI)(CX*8), SI
	NEGQ CX
	JZ   done

next:
	MOVQ       (SI)(CX*8), AX
	PREFETCHT1 (AX)
	PREFETCHT1 7(AX)
	INCQ       CX
	JNZ        next

done:
	RET
