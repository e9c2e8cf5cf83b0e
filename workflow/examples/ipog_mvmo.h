/* The objective of ipog-mvmo for a C or C++ program, on a little-endian machine.
   The program exits when its run ends, so an endless loop is fine. */
#ifndef IPOG_MVMO_H
#define IPOG_MVMO_H

#include <stdio.h>
#include <stdlib.h>

typedef struct {
    int dim;
    double budget; /* Infinite if there is none. */
    unsigned seed;
    double *lower, *upper;
    FILE *in, *out;
} ipog_problem;

static inline void ipog_read(const ipog_problem *p, double *numbers, size_t count) {
    if (fread(numbers, sizeof(double), count, p->in) != count) exit(0);
}

static inline void ipog_request(const ipog_problem *p, int kind, int n, const double *points) {
    double head[2] = {(double)kind, (double)n};
    fwrite(head, sizeof(double), 2, p->out);
    if (points) fwrite(points, sizeof(double), (size_t)n * p->dim, p->out);
    fflush(p->out);
}

static inline ipog_problem ipog_open(void) {
    const char *in = getenv("IPOG_MVMO_IN"), *out = getenv("IPOG_MVMO_OUT");
    ipog_problem p;
    double head[4];
    if (!in || !out || !(p.in = fopen(in, "rb")) || !(p.out = fopen(out, "wb"))) {
        fputs("Start this program through ipog_mvmo.Program.\n", stderr);
        exit(2);
    }
    setvbuf(p.out, NULL, _IOFBF, 1 << 16);
    ipog_read(&p, head, 4);
    p.dim = (int)head[1];
    p.budget = head[2];
    p.seed = (unsigned)head[3];
    p.lower = (double *)malloc(2 * p.dim * sizeof(double));
    p.upper = p.lower + p.dim;
    ipog_read(&p, p.lower, 2 * p.dim);
    return p;
}

/* Evaluate n points, stored one after the other. */
static inline void ipog_evaluate(const ipog_problem *p, const double *points, int n, double *values) {
    ipog_request(p, 1, n, points);
    ipog_read(p, values, n);
}

/* Get the next n of the starting points that all algorithms share. */
static inline void ipog_starts(const ipog_problem *p, double *points, int n) {
    ipog_request(p, 2, n, NULL);
    ipog_read(p, points, (size_t)n * p->dim);
}

static inline void ipog_end_iteration(const ipog_problem *p) { ipog_request(p, 3, 0, NULL); }

#endif
