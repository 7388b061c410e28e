/* numbers GENERATOR raw|f64 FILE: writes 5000 items from each of streams 0 to 7 of seed 42, through GSL. */
#include <string.h>

#include <leapstream_gsl.h>

#include "../check.h"

int main(int argc, char **argv) {
    CHECK(argc == 4);
    gsl_rng *rng = gsl_rng_alloc(leapstream_gsl(argv[1]));
    FILE *file = fopen(argv[3], "wb");
    gsl_rng_set(rng, 42);
    for (int number = 0; number < 8; number++) {
        leapstream_gsl_set_stream(rng, number);
        for (int item = 0; item < 5000; item++) {
            if (strcmp(argv[2], "raw") == 0) {
                uint32_t value = gsl_rng_get(rng);
                fwrite(&value, sizeof value, 1, file);
            } else {
                double uniform = gsl_rng_uniform(rng);
                fwrite(&uniform, sizeof uniform, 1, file);
            }
        }
    }
    gsl_rng_free(rng);
    return fclose(file);
}
