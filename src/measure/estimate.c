/* SPDX-License-Identifier: MIT */
#include "paneld/measure/estimate.h"

#include <math.h>

#define LAG_COUNT 44
#define LAG_LEAST_SECONDS 0.25
#define LAG_RATIO 1.15 /* so the longest is about 100 s */
#define ERROR_LEAST_WATTS 0.01
#define ERROR_LEAST_SHARE 0.05 /* no smoothing that is tried is exactly the battery's */

enum {
    TERM_BASE,
    TERM_DRIFT,
    TERM_DUTY,
    TERM_RATE,
    TERM_COUNT
};

/* An exponential average with this time constant, or a rolling one over twice as long. */
typedef struct Smoothing {
    double lag;
    bool rolls;
} Smoothing;

typedef struct Row {
    double terms[TERM_COUNT], watts, weight;
} Row;

typedef struct Fit {
    double factors[TERM_COUNT];
    double variances[TERM_COUNT]; /* of those, if each row's were 1 */
    double squares;               /* of the residuals */
} Fit;

/* What follows from one smoothing. */
typedef struct Candidate {
    double misfit;
    Findings findings;
} Candidate;

static size_t term_count(const Experiment *e) {
    return e->has_low_rate ? TERM_COUNT : TERM_RATE;
}

/* Student's t, for a 95 % interval. */
static double quantile(size_t freedom) {
    static const double table[] = {12.71, 4.30, 3.18, 2.78, 2.57, 2.45, 2.36,
                                   2.31,  2.26, 2.23, 2.20, 2.18, 2.16};

    return table[MIN(freedom, ARRAY_SIZE(table)) - 1];
}

/* How much of a step shows, that long after it. */
static double share_seen(Smoothing s, double age) {
    if (age >= 10 * s.lag)
        return 1;
    return s.rolls ? fmin(age / (2 * s.lag), 1) : 1 - exp(-age / s.lag);
}

static Row row_of(const Experiment *e, const BatteryReading *reading, Smoothing s) {
    double middle = (e->blocks[0].level_at + e->sampled_at) / 2;
    Condition last = e->before;
    Row row = {{1, (reading->at - middle) / e->block_seconds, last.duty, last.low_rate},
               reading->watts,
               reading->weight};

    for (const Block *b = e->blocks; b <= e->blocks + reading->block; last = b++->condition) {
        row.terms[TERM_DUTY] +=
            (b->condition.duty - last.duty) * share_seen(s, reading->at - b->level_at);
        row.terms[TERM_RATE] +=
            (b->condition.low_rate - last.low_rate) * share_seen(s, reading->at - b->rate_at);
    }
    return row;
}

/* In place, after Gauss and Jordan. A matrix of normal equations needs no search for a pivot. */
static bool invert(double m[TERM_COUNT][TERM_COUNT], size_t n) {
    for (size_t k = 0; k < n; k++) {
        double pivot = m[k][k];

        if (pivot < 1e-9)
            return false;
        m[k][k] = 1;
        for (size_t j = 0; j < n; j++)
            m[k][j] /= pivot;
        for (size_t i = 0; i < n; i++) {
            double factor = m[i][k];

            if (i == k)
                continue;
            m[i][k] = 0;
            for (size_t j = 0; j < n; j++)
                m[i][j] -= factor * m[k][j];
        }
    }
    return true;
}

/* Weighted least squares, with the first n terms. */
static bool fit_rows(const Row *rows, size_t count, size_t n, Fit *ret) {
    double matrix[TERM_COUNT][TERM_COUNT] = {0}, sums[TERM_COUNT] = {0};

    for (const Row *row = rows; row < rows + count; row++) {
        for (size_t i = 0; i < n; i++) {
            sums[i] += row->weight * row->terms[i] * row->watts;
            for (size_t j = 0; j < n; j++)
                matrix[i][j] += row->weight * row->terms[i] * row->terms[j];
        }
    }
    if (count <= n || !invert(matrix, n))
        return false;

    *ret = (Fit){0};
    for (size_t i = 0; i < n; i++) {
        ret->variances[i] = matrix[i][i];
        for (size_t j = 0; j < n; j++)
            ret->factors[i] += matrix[i][j] * sums[j];
    }
    for (const Row *row = rows; row < rows + count; row++) {
        double residual = row->watts;

        for (size_t i = 0; i < n; i++)
            residual -= ret->factors[i] * row->terms[i];
        ret->squares += row->weight * residual * residual;
    }
    return true;
}

/* Returns how many blocks have a reading. */
static size_t average_blocks(const Experiment *e, const Row *rows, Row *ret) {
    size_t count = 0;
    double weight = 0;

    for (size_t r = 0; r < e->reading_count; r++) {
        if (r == 0 || e->readings[r].block != e->readings[r - 1].block) {
            ret[count++] = (Row){.weight = 1};
            weight = 0;
        }
        weight += rows[r].weight;

        Row *mean = &ret[count - 1];
        double share = rows[r].weight / weight;
        mean->watts += share * (rows[r].watts - mean->watts);
        for (size_t i = 0; i < TERM_COUNT; i++)
            mean->terms[i] += share * (rows[r].terms[i] - mean->terms[i]);
    }
    return count;
}

/* Returns the degrees of freedom, or 0 if there is no fit. */
static size_t try_smoothing(const Experiment *e, Smoothing s, Candidate *ret) {
    CLEANUP_FREE Row *rows = xcalloc(e->reading_count + 1, sizeof(Row));
    Row means[BLOCKS_MAX];
    Fit fine, coarse;

    for (size_t r = 0; r < e->reading_count; r++)
        rows[r] = row_of(e, &e->readings[r], s);

    size_t count = average_blocks(e, rows, means), n = term_count(e);
    if (!fit_rows(means, count, n, &coarse) || !fit_rows(rows, e->reading_count, n, &fine))
        return 0;

    double spread = quantile(count - n) * sqrt(coarse.squares / (double)(count - n));
    *ret = (Candidate){
        fine.squares,
        {{-coarse.factors[TERM_RATE], spread * sqrt(coarse.variances[TERM_RATE])},
         {coarse.factors[TERM_DUTY], spread * sqrt(coarse.variances[TERM_DUTY])},
         coarse.factors[TERM_BASE]},
    };
    return count - n;
}

static void widen(Estimate *estimate, Estimate other) {
    estimate->error_watts =
        fmax(estimate->error_watts, fabs(other.watts - estimate->watts) + other.error_watts);
}

/* Widens the interval for errors that cause no scatter: in a steady draw, every reading is rounded
 * the same way. */
static void allow_for_bias(Estimate *estimate, double resolution_watts) {
    double bias = hypot(resolution_watts / 2, ERROR_LEAST_SHARE * estimate->watts);

    estimate->error_watts = fmax(hypot(estimate->error_watts, bias), ERROR_LEAST_WATTS);
}

bool estimate_findings(const Experiment *e, Findings *ret) {
    Candidate candidates[2 * LAG_COUNT + 1], *best = candidates;
    size_t freedom = try_smoothing(e, (Smoothing){0}, best), count = 1;

    if (freedom == 0)
        return false;
    /* A count of energy misses nothing, and so does not lag. */
    for (int i = 0; i < 2 * LAG_COUNT && !e->counts_energy; i++) {
        Smoothing s = {LAG_LEAST_SECONDS * pow(LAG_RATIO, i % LAG_COUNT), i >= LAG_COUNT};

        if (try_smoothing(e, s, &candidates[count]) == 0)
            continue;
        best = candidates[count].misfit < best->misfit ? &candidates[count] : best;
        count++;
    }

    /* An F test, as if each block were one reading. */
    double misfit_max = best->misfit * (1 + pow(quantile(freedom), 2) / (double)freedom);
    *ret = best->findings;
    for (const Candidate *c = candidates; c < candidates + count; c++) {
        if (c->misfit > misfit_max)
            continue;
        widen(&ret->saved, c->findings.saved);
        widen(&ret->backlight, c->findings.backlight);
    }

    double resolution = (double)e->resolution_uw / 1e6;
    allow_for_bias(&ret->saved, resolution);
    allow_for_bias(&ret->backlight, resolution / (e->duties[1] - e->duties[0]));
    return true;
}
