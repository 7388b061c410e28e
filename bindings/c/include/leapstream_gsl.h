/* leapstream's generators as types of GSL's gsl_rng. Link with -lleapstream_c and GSL.
 *
 *     gsl_rng *rng = gsl_rng_alloc(leapstream_gsl("mrg32k3a"));
 *
 * Failures go to gsl_error, which by default ends the program.
 */

#ifndef LEAPSTREAM_GSL_H
#define LEAPSTREAM_GSL_H

#include <stdint.h>

#include <gsl/gsl_errno.h>
#include <gsl/gsl_rng.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The library is not linked to GSL, so the functions below hand it gsl_error. */
const gsl_rng_type *leapstream_gsl_type_with(const char *generator, gsl_error_handler_t *report);
int leapstream_gsl_set_stream_with(const gsl_rng *rng, uint64_t stream, gsl_error_handler_t *report);
int leapstream_gsl_allow_overlap_with(const gsl_rng *rng, gsl_error_handler_t *report);
int leapstream_gsl_overran_with(const gsl_rng *rng, gsl_error_handler_t *report);

#ifdef __cplusplus
}
#endif

/* The type of a generator, such as "mrg32k3a" or "lcg:m=2^31-1,a=16807,c=0", or NULL after a failure.
 * The same name always gives the same type, which is never freed. A program can have 64 of them. */
static inline const gsl_rng_type *leapstream_gsl(const char *generator) {
    return leapstream_gsl_type_with(generator, gsl_error);
}

/* Goes to the start of a stream of the present seed. From then on a draw past the stream's end is a failure, and
 * gsl_rng_set keeps the stream's number. Returns GSL_SUCCESS, or an error code and leaves the generator as it was. */
static inline int leapstream_gsl_set_stream(const gsl_rng *rng, uint64_t stream) {
    return leapstream_gsl_set_stream_with(rng, stream, gsl_error);
}

/* Lets this generator's streams run into their neighbours, and be related to each other. */
static inline int leapstream_gsl_allow_overlap(const gsl_rng *rng) {
    return leapstream_gsl_allow_overlap_with(rng, gsl_error);
}

/* Whether a draw has gone past the end of the stream. It is also true after a failure to find out. */
static inline int leapstream_gsl_overran(const gsl_rng *rng) {
    return leapstream_gsl_overran_with(rng, gsl_error);
}

#endif
