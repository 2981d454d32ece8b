//go:build !purego

#include "textflag.h"
#include "go_asm.h"

// SPLAT fills a register with a byte.
#define SPLAT(value, X, Y) \
	MOVL         $value, DX \
	VMOVD        DX, X      \
	VPBROADCASTB X, Y

// MEMBERS sets the bytes of out where those of Y0 are in a table that is indexed by low nibble.
#define MEMBERS(table, out) \
	VPSHUFB  Y0, table, out \
	VPCMPEQB Y0, out, out

// func classifyAVX2(w *Window, blocks int, tables *[4][16]byte)
TEXT ·classifyAVX2(SB), NOSPLIT, $0-24
	MOVQ           w+0(FP), DI
	MOVQ           blocks+8(FP), CX
	MOVQ           tables+16(FP), AX
	VBROADCASTI128 0(AX), Y8
	VBROADCASTI128 16(AX), Y9
	VBROADCASTI128 32(AX), Y10
	VBROADCASTI128 48(AX), Y11
	SPLAT(0x5D, X12, Y12)              // ']'
	LEAQ           Window_text(DI), SI

block:
	VMOVDQU   (SI), Y0
	MEMBERS(Y8, Y1)
	MEMBERS(Y9, Y2)
	MEMBERS(Y10, Y3)
	MEMBERS(Y11, Y4)
	VPCMPEQB  Y0, Y12, Y5
	VPOR      Y5, Y1, Y1
	VPOR      Y4, Y3, Y3
	VPMOVMSKB Y1, AX
	VPMOVMSKB Y2, BX
	VPMOVMSKB Y3, DX
	VPMOVMSKB Y4, R8
	NOTL      R8
	MOVL      AX, Window_TextEnd(DI)
	MOVL      BX, Window_ValueEnd(DI)
	MOVL      DX, Window_NameEnd(DI)
	MOVL      R8, Window_Solid(DI)
	ADDQ      $32, SI
	ADDQ      $4, DI
	DECQ      CX
	JNZ       block
	VZEROUPPER
	RET

// func validAVX2(text []byte, tables *[4][16]byte) int
//
// It stops before the first block of 32 bytes that shows a fault. Any EF BF counts as one:
// that starts U+FFFE and U+FFFF, and a few rare characters that the portable code then passes.
TEXT ·validAVX2(SB), NOSPLIT, $0-40
	MOVQ           text_base+0(FP), SI
	MOVQ           text_len+8(FP), CX
	MOVQ           tables+24(FP), AX
	VBROADCASTI128 0(AX), Y8
	VBROADCASTI128 16(AX), Y9
	VBROADCASTI128 32(AX), Y10
	VBROADCASTI128 48(AX), Y11
	SPLAT(0x0F, X12, Y12)
	SPLAT(0x20, X13, Y13)
	SPLAT(0x60, X14, Y14)          // E0 - 80
	SPLAT(0x70, X15, Y15)          // F0 - 80
	SPLAT(0x80, X7, Y7)
	SPLAT(0xEF, X6, Y6)
	ANDQ           $-32, CX
	XORQ           AX, AX
	VPXOR          Y1, Y1, Y1      // the block before

block:
	CMPQ    AX, CX
	JEQ     done
	VMOVDQU (SI)(AX*1), Y0

	// Y2, Y3 and Y4 hold the bytes one, two and three places earlier.
	VPERM2I128 $0x21, Y0, Y1, Y1
	VPALIGNR   $15, Y1, Y0, Y2
	VPALIGNR   $14, Y1, Y0, Y3
	VPALIGNR   $13, Y1, Y0, Y4

	// Y3 has the high bit of the bytes that must be a second or third continuation.
	VPSUBUSB Y14, Y3, Y3
	VPSUBUSB Y15, Y4, Y4
	VPOR     Y4, Y3, Y3
	VPAND    Y7, Y3, Y3

	// Y4 has the faults on which all three nibbles agree.
	VPSRLW  $4, Y2, Y4
	VPAND   Y12, Y4, Y4
	VPSHUFB Y4, Y8, Y4
	VPAND   Y12, Y2, Y5
	VPSHUFB Y5, Y9, Y5
	VPAND   Y5, Y4, Y4
	VPSRLW  $4, Y0, Y5
	VPAND   Y12, Y5, Y5
	VPSHUFB Y5, Y10, Y5
	VPAND   Y5, Y4, Y4
	VPXOR   Y3, Y4, Y4

	// Add the control characters other than white space.
	VPSUBUSB Y0, Y13, Y3
	MEMBERS(Y11, Y5)
	VPANDN   Y3, Y5, Y3
	VPOR     Y3, Y4, Y4

	// Add EF BF. BF is the complement of twice 20.
	VPCMPEQB Y6, Y2, Y2
	VPADDB   Y13, Y13, Y3
	VPCMPEQB Y5, Y5, Y5
	VPXOR    Y5, Y3, Y3
	VPCMPEQB Y0, Y3, Y3
	VPAND    Y3, Y2, Y2
	VPOR     Y2, Y4, Y4

	VPTEST  Y4, Y4
	JNZ     done
	VMOVDQA Y0, Y1
	ADDQ    $32, AX
	JMP     block

done:
	MOVQ AX, ret+32(FP)
	VZEROUPPER
	RET
