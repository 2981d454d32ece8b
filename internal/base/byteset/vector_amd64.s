//go:build !purego

#include "textflag.h"

// SPLAT fills a register with a word.
#define SPLAT(value, X, Y) \
	MOVQ         $value, DX \
	VMOVQ        DX, X      \
	VPBROADCASTQ X, Y

// PREPARE loads the rows that AX points to, and the constants. AX then counts the bytes read, up to CX.
#define PREPARE \
	VBROADCASTI128 0(AX), Y8            \
	VBROADCASTI128 16(AX), Y9           \
	SPLAT(0x8040201008040201, X10, Y10) \
	SPLAT(0x8080808080808080, X11, Y11) \
	SPLAT(0x0F0F0F0F0F0F0F0F, X12, Y12) \
	ANDQ           $-32, CX             \
	XORQ           AX, AX

// MEMBERS sets a bit of DX for each member in the next block. A shuffle gives zero for a byte
// whose high bit is set, so each byte finds its row in only one of the two tables.
#define MEMBERS \
	VMOVDQU   (SI)(AX*1), Y0 \
	VPXOR     Y11, Y0, Y2    \
	VPSHUFB   Y0, Y8, Y1     \
	VPSHUFB   Y2, Y9, Y2     \
	VPOR      Y2, Y1, Y1     \
	VPSRLW    $4, Y0, Y3     \
	VPAND     Y12, Y3, Y3    \
	VPSHUFB   Y3, Y10, Y3    \
	VPAND     Y3, Y1, Y1     \
	VPCMPEQB  Y3, Y1, Y1     \
	VPMOVMSKB Y1, DX

// func untilAVX2(text []byte, rows *[2][16]uint8) int
TEXT ·untilAVX2(SB), NOSPLIT, $0-40
	MOVQ text_base+0(FP), SI
	MOVQ text_len+8(FP), CX
	MOVQ rows+24(FP), AX
	PREPARE

block:
	MEMBERS
	TESTL DX, DX
	JNZ   found
	ADDQ  $32, AX
	CMPQ  AX, CX
	JNE   block
	JMP   done

found:
	BSFL DX, DX
	ADDQ DX, AX

done:
	MOVQ AX, ret+32(FP)
	VZEROUPPER
	RET

// func countAVX2(text []byte, rows *[2][16]uint8) int
TEXT ·countAVX2(SB), NOSPLIT, $0-40
	MOVQ text_base+0(FP), SI
	MOVQ text_len+8(FP), CX
	MOVQ rows+24(FP), AX
	PREPARE
	XORQ BX, BX

block:
	MEMBERS
	POPCNTL DX, DX
	ADDQ    DX, BX
	ADDQ    $32, AX
	CMPQ    AX, CX
	JNE     block
	MOVQ    BX, ret+32(FP)
	VZEROUPPER
	RET
