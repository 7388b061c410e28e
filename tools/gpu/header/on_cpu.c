/* on_cpu BYTES SEED STREAM SKIP: writes the rows of draws.h to standard output. It is C99, and C++ too. */

#include <stdio.h>
#include <stdlib.h>

#include "draws.h"

int main(int argc, char **argv) {
    size_t bytes = argc == 5 ? strtoull(argv[1], NULL, 10) : 0;
    double *rows = (double *)malloc(bytes);
    if (bytes == 0 || rows == NULL) return 2;
    draw_rows(strtoull(argv[2], NULL, 10), strtoull(argv[3], NULL, 10), strtoull(argv[4], NULL, 10), rows);
    return fwrite(rows, bytes, 1, stdout) != 1;
}
