/* Runs the full model's chain in every kernel, with no Python, on a table with gaps, censored cells, analyses and a
   carried ratio. The chain must find the triangle that made the table. */
#include <stdlib.h>

#include "fingerprint.h"
#include "mixture/mixture.h"

enum { N = 3, K = 5, FACTORS = 3, SAMPLES = 40, ANALYSES = 4, PADDED = 48, SWEEPS = 400, ROOM = 256 };

static const double TRUTH[N][K] = {{-1.5, -1, 0.5, 1, -1}, {1.5, -0.5, -1, 1.2, 0.3}, {0, 1.5, 1, -1.4, 1}};
static const int CARRIER[K] = {-1, -1, -1, -1, 0}, CENSORED[] = {1, 3, 2, 7};
static const unsigned char NOISE_IS_FREE[K] = {1, 1, 1, 1, 1};
static const double ZERO = -3;

/* All that a chain points to. */
typedef struct {
    float values[K][PADDED], present[K][PADDED], gross_density[K][PADDED], cells[K][PADDED], sound[K][PADDED];
    float shares[N][PADDED], scatter_share[PADDED], work[ROOM][PADDED], weights[MIXTURE_LANES][PADDED];
    uint32_t keys[PADDED];
    double constants[ROOM], parameters[ROOM], before[ROOM], steps[ROOM];
    TracerTerms terms[K];
    TracerWeights tracer_weights[K];
} Arrays;

static double *take(double **rest, int count, double value) {
    for (int at = 0; at < count; at++) (*rest)[at] = value;
    return (*rest += count) - count;
}

/* Rows past the samples are the first source, pure. */
static void mix_row(Arrays *arrays, HugRandom *random, int j) {
    double shares[N], total = 0;
    for (int i = 0; i < N; i++) total += shares[i] = j < SAMPLES ? pow(hug_random_uniform(random), 2) : i == 0;
    for (int i = 0; i < N; i++) arrays->shares[i][j] = (float)(shares[i] / total) + 1e-10f;
    for (int k = 0; k < K; k++) {
        double load = 0, carried = 0;
        for (int i = 0; i < N; i++) {
            const double weight = shares[i] * (CARRIER[k] < 0 ? 1 : TRUTH[i][CARRIER[k]] - ZERO);
            load += weight * TRUTH[i][k];
            carried += weight;
        }
        arrays->values[k][j] = arrays->cells[k][j] = (float)(load / carried + 0.03 * hug_random_normal(random));
        arrays->present[k][j] = arrays->sound[k][j] = j < SAMPLES + ANALYSES && (j != 5 || k != 3);
        arrays->gross_density[k][j] = -8;
    }
    arrays->scatter_share[j] = 1;
    arrays->keys[j] = (uint32_t)j * 0x9E3779B9u;
}

static void attach_table(Mixture *chain, Arrays *arrays) {
    double *rest = arrays->constants;
    for (int j = 0; j < PADDED; j++) mix_row(arrays, &chain->random, j);
    chain->data = (MixtureData){SAMPLES, PADDED, K, *arrays->values, *arrays->present, *arrays->gross_density,
                                arrays->scatter_share, arrays->keys, 2, CENSORED, NULL, NULL, NULL, CARRIER};
    chain->data.slope = take(&rest, K, 1);
    chain->data.floor = take(&rest, K, -ZERO);
    chain->data.zero = take(&rest, K, ZERO);
    chain->prior = (MixturePrior){.noise_is_free = NOISE_IS_FREE, .anchored = 1, .has_analyses = 1, .radius = 1.5};
    chain->prior.low = take(&rest, N * K, -2.9);
    chain->prior.high = take(&rest, N * K, 4);
    chain->prior.stated_sd = chain->prior.stated_dof = take(&rest, N * K, 0);
    chain->prior.most_share = chain->prior.most_log_shape = take(&rest, N, 1);
    chain->shares = *arrays->shares;
    chain->cells = *arrays->cells;
    chain->sound = *arrays->sound;
    chain->work.before = arrays->before;
    chain->work.terms = arrays->terms;
    chain->work.weights = arrays->tracer_weights;
    mixture_attach_work(chain, *arrays->work);
}

static void attach_parameters(Mixture *chain, Arrays *arrays) {
    MixtureParameters *now = &chain->now;
    double *rest = arrays->parameters, *steps = arrays->steps;
    now->sources = take(&rest, N * K, 0);
    for (int cell = 0; cell < N * K; cell++) now->sources[cell] = 0.6 * TRUTH[cell / K][cell % K];
    now->log_spread = take(&rest, N * K, 0);
    now->log_variability = take(&rest, N, 0);
    now->log_noise = take(&rest, NOISE_KINDS * K, -3);
    now->log_noise_centre = take(&rest, NOISE_KINDS, -3);
    now->loadings = take(&rest, FACTORS * K, 0.02);
    now->log_affinity = take(&rest, FACTORS * N, 0);
    now->log_factor_size = take(&rest, FACTORS, -4);
    now->log_dilution = take(&rest, 1, -3);
    now->log_averaging = take(&rest, 1, 0);
    now->log_dof = take(&rest, 1, 2);
    now->log_shape = take(&rest, MIXTURE_REGIMES * N, 0);
    now->log_rate = take(&rest, MIXTURE_REGIMES * N, 0);
    now->regime_weights = take(&rest, MIXTURE_REGIMES, 1.0 / MIXTURE_REGIMES);
    chain->parameter_count = (int)(rest - arrays->parameters);
    chain->steps.nudge = take(&steps, chain->parameter_count, 0.05);
    chain->steps.stretch = take(&steps, N * N, 0.05);
    chain->steps.blur = take(&steps, N * N, 0.05);
    chain->steps.lean = take(&steps, N, 0.05);
    chain->steps.tilt = take(&steps, FACTORS, 0.05);
}

static uint32_t fingerprint_of(HugKernel which) {
    static const double spread[N + N * N] = {0.3, 0.3, 0.4, 8, 0, 0, 0, 8, 0, 0, 0, 8};
    static float room[MIXTURE_LANES * N + K][PADDED];
    const MixtureKernel *kernel = mixture_kernel(which);
    Arrays *arrays = calloc(1, sizeof *arrays);
    Mixture chain = {.count = N, .factors = FACTORS, .random = {0x9E3779B97F4A7C15u, 0xBF58476D1CE4E5B9u, 3, 1}};
    uint32_t fingerprint = FIRST_FINGERPRINT;
    attach_table(&chain, arrays);
    attach_parameters(&chain, arrays);
    chain.adaptation = 0.2;
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
        chain.trust_cells = sweep < SWEEPS / 4;
        kernel->sweep(&chain);
    }
    for (int cell = 0; cell < N * K; cell++)
        if (!(fabs(chain.now.sources[cell] - TRUTH[cell / K][cell % K]) < 0.35)) {
            fprintf(stderr, "the chain missed source %d in tracer %d\n", cell / K, cell % K);
            exit(1);
        }
    kernel->weigh(&chain, spread, *room, *arrays->weights);
    fold(&fingerprint, arrays->parameters, sizeof arrays->parameters);
    fold(&fingerprint, arrays->shares, sizeof arrays->shares);
    fold(&fingerprint, arrays->weights, sizeof arrays->weights);
    free(arrays);
    return fingerprint;
}

int main(void) { return compare_kernels(fingerprint_of); }
