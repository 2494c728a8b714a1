/* Models/Obstacle.cs in PETSc. Usage: petsc SIDE SECONDS [PETSc's options]
   Prints the best time of three solves, the Newton steps and the answer; or only inf, if the first fails or outlasts SECONDS. */
#include <petscsnes.h>

static PetscInt side;
static double stiffness, deadline;

static PetscErrorCode pressure(SNES solver, Vec point, Vec result, void *unused) {
    const PetscScalar *u;
    PetscScalar *f;
    PetscCall(VecGetArrayRead(point, &u));
    PetscCall(VecGetArrayWrite(result, &f));
    for (PetscInt j = 0, node = 0; j < side; j++)
        for (PetscInt i = 0; i < side; i++, node++) {
            double across = (i > 0 ? u[node - 1] : 0) + (i + 1 < side ? u[node + 1] : 0);
            double along = (j > 0 ? u[node - side] : 0) + (j + 1 < side ? u[node + side] : 0);
            f[node] = stiffness * (4 * u[node] - across - along) + 9 * exp(u[node]);
        }
    PetscCall(VecRestoreArrayWrite(result, &f));
    return VecRestoreArrayRead(point, &u);
}

static PetscErrorCode differentiate(SNES solver, Vec point, Mat same, Mat jacobian, void *unused) {
    const PetscScalar *u;
    PetscCall(VecGetArrayRead(point, &u));
    for (PetscInt j = 0, node = 0; j < side; j++)
        for (PetscInt i = 0; i < side; i++, node++) {
            /* PETSc skips a negative column. */
            PetscInt columns[] = {j > 0 ? node - side : -1, i > 0 ? node - 1 : -1, node, i + 1 < side ? node + 1 : -1, j + 1 < side ? node + side : -1};
            PetscScalar entries[] = {-stiffness, -stiffness, 4 * stiffness + 9 * exp(u[node]), -stiffness, -stiffness};
            PetscCall(MatSetValues(jacobian, 1, &node, 5, columns, entries, INSERT_VALUES));
        }
    PetscCall(VecRestoreArrayRead(point, &u));
    PetscCall(MatAssemblyBegin(jacobian, MAT_FINAL_ASSEMBLY));
    return MatAssemblyEnd(jacobian, MAT_FINAL_ASSEMBLY);
}

static PetscErrorCode judge(SNES solver, PetscInt step, PetscReal point, PetscReal change, PetscReal residual, SNESConvergedReason *reason, void *unused) {
    *reason = residual <= 1e-8 ? SNES_CONVERGED_FNORM_ABS : MPI_Wtime() > deadline ? SNES_DIVERGED_MAX_IT : SNES_CONVERGED_ITERATING;
    return 0;
}

/* Only SNESSolve is timed. */
static PetscErrorCode solve(Vec u, Vec ground, Vec sky, double limit, double *seconds, PetscInt *steps) {
    SNES solver;
    Vec residual;
    Mat jacobian;
    SNESConvergedReason reason;
    PetscCall(VecZeroEntries(u));
    PetscCall(VecDuplicate(u, &residual));
    PetscCall(MatCreateSeqAIJ(PETSC_COMM_SELF, side * side, side * side, 5, NULL, &jacobian));
    PetscCall(SNESCreate(PETSC_COMM_SELF, &solver));
    PetscCall(SNESSetFunction(solver, residual, pressure, NULL));
    PetscCall(SNESSetJacobian(solver, jacobian, jacobian, differentiate, NULL));
    PetscCall(SNESSetFromOptions(solver));
    PetscCall(SNESSetTolerances(solver, 1e-8, 0, 0, 1000, 100000));
    PetscCall(SNESSetConvergenceTest(solver, judge, NULL, NULL));
    PetscCall(SNESVISetVariableBounds(solver, ground, sky));

    double began = MPI_Wtime();
    deadline = began + limit;
    PetscCall(SNESSolve(solver, NULL, u));
    *seconds = MPI_Wtime() - began;

    PetscCall(SNESGetConvergedReason(solver, &reason));
    PetscCall(SNESGetIterationNumber(solver, steps));
    if (reason != SNES_CONVERGED_FNORM_ABS) *seconds = INFINITY;
    PetscCall(SNESDestroy(&solver));
    PetscCall(VecDestroy(&residual));
    return MatDestroy(&jacobian);
}

int main(int argc, char **argv) {
    Vec u, ground, sky;
    PetscScalar *values;
    PetscInt steps;
    double best, seconds;
    PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
    PetscCheck(argc >= 3, PETSC_COMM_SELF, PETSC_ERR_USER_INPUT, "Usage: petsc SIDE SECONDS [options]");
    side = atoi(argv[1]);
    stiffness = (side + 1.0) * (side + 1.0);

    PetscCall(VecCreateSeq(PETSC_COMM_SELF, side * side, &u));
    PetscCall(VecDuplicate(u, &ground));
    PetscCall(VecDuplicate(u, &sky));
    PetscCall(VecSet(sky, PETSC_INFINITY));
    PetscCall(VecGetArray(ground, &values));
    for (PetscInt node = 0; node < side * side; node++)
        values[node] = 0.18 * sin(10.0 * (node % side + 1) / (side + 1)) * sin(8.0 * (node / side + 1) / (side + 1)) - 0.09;
    PetscCall(VecRestoreArray(ground, &values));

    PetscCall(solve(u, ground, sky, atof(argv[2]), &best, &steps));
    for (int run = 1; run < 3 && isfinite(best); run++) {
        PetscCall(solve(u, ground, sky, INFINITY, &seconds, &steps));
        best = fmin(best, seconds);
    }

    printf("%g", best);
    if (isfinite(best)) {
        printf(" %" PetscInt_FMT, steps);
        PetscCall(VecGetArray(u, &values));
        for (PetscInt node = 0; node < side * side; node++) printf(" %.17g", values[node]);
        PetscCall(VecRestoreArray(u, &values));
    }
    printf("\n");
    return PetscFinalize();
}
