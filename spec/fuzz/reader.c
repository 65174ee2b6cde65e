/* Any file. The seeds decide which parser the fuzzer explores. */
#include "harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    read_as_file(data, size);
    return 0;
}
