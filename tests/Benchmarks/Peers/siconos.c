/* Usage: siconos MODEL fb|min, with starts on the standard input.
   Prints a line for each start: the seconds of a solve (inf if it fails), the variables and the multipliers. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "MCP_cst.h"
#include "MixedComplementarityProblem.h"
#include "NonSmoothDrivers.h"
#include "NumericsMatrix.h"
#include "SolverOptions.h"
#include "models.h"

enum { LARGEST = 16 };
static const struct model *model;
static MixedComplementarityProblem *problem;
static SolverOptions *options;
static double start[LARGEST], z[LARGEST], f[LARGEST];

static void differentiate(void *unused, int size, double *point, NumericsMatrix *matrix) {
    memset(matrix->matrix0, 0, sizeof(double) * size * size);
    model->jacobian(size, point, matrix->matrix0);
}

/* A wrong Jacobian would slow the peer down unnoticed, so it is compared with central differences. */
static int jacobian_is_right(void) {
    int size = model->size;
    double above[LARGEST], below[LARGEST], *jacobian = problem->nabla_Fmcp->matrix0, step = 1e-5;
    column(z, size, 7, 0.5, 2);
    differentiate(NULL, size, z, problem->nabla_Fmcp);
    for (int j = 0; j < size; j++) {
        z[j] += step;
        model->function(NULL, size, z, above);
        z[j] -= 2 * step;
        model->function(NULL, size, z, below);
        z[j] += step;
        for (int i = 0; i < size; i++)
            if (!(fabs((above[i] - below[i]) / (2 * step) - J(i, j)) <= 1e-6 * (1 + fabs(J(i, j))))) return 0;
    }
    return 1;
}

static int read_start(void) {
    for (int k = 0; k < model->variables; k++)
        if (scanf("%lf", &start[model->first_variable + k]) != 1) return 0;
    return 1;
}

static int solve(void) {
    memcpy(z, start, sizeof z);
    return mcp_driver(problem, z, f, options) == 0;
}

static double seconds(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + 1e-9 * time.tv_nsec;
}

/* As Clock.Best. */
static double best_time(void) {
    double best = INFINITY;
    for (int round = 0; round < 20; round++) {
        double began = seconds(), spent = 0;
        int runs = 0;
        for (int goal = 1; spent < 1e-3; goal *= 2) {
            for (; runs < goal; runs++) solve();
            spent = seconds() - began;
        }
        best = fmin(best, spent / runs);
    }
    return best;
}

static int fail(const char *message) {
    fprintf(stderr, "%s\n", message);
    return EXIT_FAILURE;
}

int main(int argc, char **argv) {
    for (size_t k = 0; argc == 3 && k < sizeof models / sizeof *models; k++)
        if (strcmp(argv[1], models[k].name) == 0) model = &models[k];
    if (!model) return fail("Usage: siconos MODEL fb|min");

    /* Siconos writes its warnings to the standard output. */
    FILE *answers = fdopen(dup(STDOUT_FILENO), "w");
    if (!answers || !freopen("/dev/null", "w", stdout)) return fail("The output could not be redirected.");

    fill_data();
    problem = &(MixedComplementarityProblem){
        .n1 = model->free, .n2 = model->size - model->free,
        .compute_Fmcp = model->function, .compute_nabla_Fmcp = differentiate,
        .nabla_Fmcp = NM_create(NM_DENSE, model->size, model->size),
    };
    if (!jacobian_is_right()) return fail("The Jacobian is not that of the function.");
    options = solver_options_create(strcmp(argv[2], "fb") == 0 ? SICONOS_MCP_NEWTON_FB_FBLSA : SICONOS_MCP_NEWTON_MIN_FBLSA);
    options->dparam[SICONOS_DPARAM_TOL] = 1e-8;
    options->iparam[SICONOS_IPARAM_MAX_ITER] = 500;

    while (read_start()) {
        fprintf(answers, "%g", solve() ? best_time() : INFINITY);
        for (int k = 0; k < model->size; k++) fprintf(answers, " %.17g", z[(model->first_variable + k) % model->size]);
        fputc('\n', answers);
    }
    return fclose(answers);
}
