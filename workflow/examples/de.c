/* DE/rand/1/bin (Storn and Price, 1997), with the options size=50, f=0.5 and cr=0.9. */
#include <stdint.h>
#include <string.h>

#include "ipog_mvmo.h"

static uint64_t state;

/* Knuth's MMIX generator. The C library's rand() differs between systems. */
static double uniform(void) {
    state = state * 6364136223846793005u + 1442695040888963407u;
    return (state >> 11) / 9007199254740992.0;
}

int main(int argc, char **argv) {
    int size = 50;
    double f = 0.5, cr = 0.9;
    for (int i = 1; i < argc; i++) {
        sscanf(argv[i], "size=%d", &size);
        sscanf(argv[i], "f=%lf", &f);
        sscanf(argv[i], "cr=%lf", &cr);
    }
    if (size < 4) return fputs("size must be at least 4.\n", stderr), 2;

    ipog_problem p = ipog_open();
    int dim = p.dim;
    double *x = (double *)malloc(2 * size * (dim + 1) * sizeof(double));
    double *trial = x + size * dim, *value = trial + size * dim, *trial_value = value + size;
    state = p.seed;
    ipog_starts(&p, x, size);
    ipog_evaluate(&p, x, size, value);
    for (;;) {
        for (int i = 0; i < size; i++) {
            int a, b, c, forced = (int)(uniform() * dim);
            do a = (int)(uniform() * size); while (a == i);
            do b = (int)(uniform() * size); while (b == i || b == a);
            do c = (int)(uniform() * size); while (c == i || c == a || c == b);
            for (int j = 0; j < dim; j++) {
                double own = x[i * dim + j];
                double v = x[a * dim + j] + f * (x[b * dim + j] - x[c * dim + j]);
                if (v < p.lower[j]) v = (own + p.lower[j]) / 2;
                if (v > p.upper[j]) v = (own + p.upper[j]) / 2;
                trial[i * dim + j] = j == forced || uniform() < cr ? v : own;
            }
        }
        ipog_evaluate(&p, trial, size, trial_value);
        for (int i = 0; i < size; i++) {
            if (trial_value[i] <= value[i]) {
                value[i] = trial_value[i];
                memcpy(x + i * dim, trial + i * dim, dim * sizeof(double));
            }
        }
        ipog_end_iteration(&p);
    }
}
