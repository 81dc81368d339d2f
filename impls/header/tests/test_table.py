"""MEMO_TABLE, MEMO_RETURN and MEMO_ROUNDED, in wrappers that are written out."""
import math
import struct

import pytest

EAGER = {"MEMO_WARMUP": "0", "MEMO_OPTIONS": "bypass=0"}

BODIES = r"""
#include <errno.h>
#include <math.h>
#include <memo.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
enum kind { ROUND, FLAT };
struct body { double area; enum kind kind; unsigned rough : 1; float sides[6]; };
struct pair { double a, b; };
static double air = 1, lie;
static struct pair drag(const struct body *body, double speed)
{
    struct pair out = {log(speed) * body->area + air + lie,
                       body->sides[5] + (float)body->rough + (body->kind == FLAT ? 7.0f : 0.0f)};
    return out;
}
MEMO_TABLE(drag_table, "drag")
static struct pair drag_memo(const struct body *b, double speed)
{
    MEMO_RETURN(struct pair, drag_table, drag(b, speed), speed, b->area, b->kind, b->rough, air,
                b->sides[0], b->sides[1], b->sides[2], b->sides[3], b->sides[4], b->sides[5]);
}
int main(void)
{
    for (int i = 0; i < 6400; i++) {
        struct body body = {i & 1 ? 2.0 : 3.0, i & 2 ? FLAT : ROUND, (i & 4) != 0, {0}};
        body.sides[5] = (float)(i & 8);
        air = i & 16;
        lie = getenv("LIE") && i > 64;
        double speed = i & 32 ? 0.0 : 5.0;
        struct pair wanted = drag(&body, speed);
        errno = 0;
        struct pair got = drag_memo(&body, speed);
        if (memcmp(&got, &wanted, sizeof got) || errno != (i & 32 ? ERANGE : 0))
            return 1;
    }
    char line[40];
    for (const char *at = getenv("NUMBERS"); at && sscanf(at, "%39s", line) == 1;
         at += strlen(line) + 1)
        printf("%a %a\n", MEMO_ROUNDED(atof(line), 40),
               (double)MEMO_ROUNDED((float)atof(line), 40));
    return 0;
}
"""


def test_any_values_make_the_key_and_a_call_that_sets_errno_is_not_kept(shop, compiler):
    shop.compile(BODIES, "-lm", compiler=compiler)
    counts = shop.run(**EAGER).functions["drag"]
    assert (counts["calls"], counts["hits"]) == (6400, 3200 - 32)
    assert "MEMO_VERIFY: drag(5, 2, 0, 0, 0," in shop.run(MEMO_VERIFY="1", LIE="1", **EAGER).stderr

    numbers = [0.1, -1e30, 1.0, -0.0, 5e-324, math.inf, math.nan]
    printed = shop.run(NUMBERS="".join(f"{number!r} " for number in numbers)).stdout.split()
    doubles, floats = ([float.fromhex(text) for text in printed[i::2]] for i in (0, 1))
    cleared = [struct.unpack("d", struct.pack("Q", struct.unpack("Q", struct.pack("d", number))[0]
                                              >> 40 << 40))[0] for number in numbers[:3]]
    assert repr(doubles) == repr(cleared + numbers[3:])
    assert repr(floats) == repr([0.0625, -2.0 ** 99, 1.0, -0.0, 0.0, math.inf, math.nan])


@pytest.mark.parametrize("language", ["gcc-c11", "gcc-c++17"])
def test_an_address_is_no_key(shop, language):
    refused = shop.try_compile(BODIES.replace("speed, b->area", "speed, b"), "-fsyntax-only",
                               compiler=language)
    assert "pass the values themselves" in refused.stderr
