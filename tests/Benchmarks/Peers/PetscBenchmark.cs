namespace QepGen.Benchmarks.Peers;

internal static class PetscBenchmark
{
    const string Advice = "This benchmark needs PETSc. On Debian: apt-get install petsc-dev pkg-config";
    const string ActiveSet = "-snes_type vinewtonrsls";
    const string Semismooth = "-snes_type vinewtonssls";
    const string Direct = "-ksp_type preonly -pc_type";
    const string Inexact = "-snes_ksp_ew -ksp_type cg -pc_type";

    /// <summary>A setting is stopped once it has taken this many times as long as the best before it.</summary>
    const double Allowance = 3;

    const double MostSeconds = 60;

    static readonly SolverOptions OneThread = new() { Threads = 1 };

    static readonly (string Name, string Options)[] Settings =
    [
        ("active set, LU", $"{ActiveSet} {Direct} lu"),
        ("active set, UMFPACK", $"{ActiveSet} {Direct} lu -pc_factor_mat_solver_type umfpack"),
        ("semismooth, LU", $"{Semismooth} {Direct} lu"),
        ("semismooth, UMFPACK", $"{Semismooth} {Direct} lu -pc_factor_mat_solver_type umfpack"),
        (
            "active set, CHOLMOD",
            $"{ActiveSet} {Direct} cholesky -pc_factor_mat_solver_type cholmod -mat_cholmod_factor simplicial"
        ),
        ("active set, inexact CG with BoomerAMG", $"{ActiveSet} {Inexact} hypre"),
        ("active set, inexact CG with ICC(2)", $"{ActiveSet} {Inexact} icc -pc_factor_levels 2"),
    ];

    public static void Run()
    {
        using var folder = new Folder();
        string printed = new Command("pkg-config", "--cflags", "--libs", "PETSc") { Advice = Advice }.Run();
        string[] flags = printed.Split(' ', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        string program = Compiler.Build(folder, "petsc", "mpicc", flags, Advice);

        var small = new Obstacle(50);
        Clock.Warm(() => small.Solve(options: OneThread));
        Table.Begin("Grid", "Solver", "Newton steps", "Time", "Over QepGen's");
        foreach (int side in new[] { 100, 200 })
            Compare(program, new Obstacle(side));
    }

    static void Compare(string program, Obstacle obstacle)
    {
        Solution solution = obstacle.Solve(options: OneThread);
        double ours = Clock.BestRun(() => solution = obstacle.Solve(options: OneThread));
        obstacle.Confirm(solution);
        Table.Row($"{obstacle.Side} × {obstacle.Side}", "QepGen", $"{solution.NewtonSteps}", Table.Time(ours), "");

        double best = double.PositiveInfinity;
        foreach ((string name, string options) in Settings)
        {
            double limit = Math.Min(Allowance * best, MostSeconds);
            var command = new Command(program, [$"{obstacle.Side}", $"{limit}", .. options.Split(' ')])
            {
                Advice = Advice,
            };

            // One process needs no MPI daemon.
            command.Variables["OMPI_MCA_ess_singleton_isolated"] = "1";
            if (command.Numbers()[0] is not [double seconds, double steps, .. double[] answer])
            {
                Table.Row("", $"PETSc, {name}", "", $"unsolved in {Table.Time(limit)}", "");
                continue;
            }
            double error = obstacle.Error(answer, []);
            Check.That(
                error <= Kkt.Tolerance,
                $"PETSc ({name}) ended with a KKT error of {error:G3}: are the two models the same?"
            );
            Table.Row("", $"PETSc, {name}", $"{steps}", Table.Time(seconds), Table.Rounded(seconds / ours));
            best = Math.Min(best, seconds);
        }
    }
}
