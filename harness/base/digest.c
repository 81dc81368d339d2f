#include "harness/base/digest.h"

#include <stdio.h>

bool digest_add_file(uint64_t *digest, const char *path)
{
    FILE *file = fopen(path, "re");
    if (!file)
        return false;
    char block[1 << 14];
    while (!feof(file) && !ferror(file))
        *digest = digest_add(*digest, block, fread(block, 1, sizeof block, file));
    bool whole = !ferror(file);
    fclose(file);
    return whole;
}
