using QepGen.Derivatives;
using QepGen.Derivatives.Assembly;
using QepGen.Generated;

namespace QepGen.Benchmarks.Derivatives;

/// <summary>A model's generated derivatives and its reference, at one point where they are known to agree.</summary>
internal sealed class Pair
{
    public static readonly OrderedDictionary<string, Func<Pair>> All = new()
    {
        ["contest, 3 players"] = () => Of(new Contest(), model => new ContestReference(model)),
        ["market, 10,000 firms"] = () => Of(new Market(10_000), model => new MarketReference(model)),
        ["charging, 2,000 cars"] = () => Of(new Charging(2_000), model => new ChargingReference(model)),
        ["obstacle, 100 × 100"] = () => Of(new Obstacle(100), model => new ObstacleReference(model)),
        ["obstacle, 200 × 200"] = () => Of(new Obstacle(200), model => new ObstacleReference(model)),
    };

    const double RelativeTolerance = 1e-9;

    readonly ModelSystem system;
    readonly Reference reference;
    readonly Evaluation evaluation;
    readonly (Kernel Run, int Instances)[] kernels;
    readonly double[] x;
    readonly double[] multipliers;

    Pair(Solver solver, Reference reference)
    {
        this.reference = reference;
        system = (ModelSystem)solver.System;
        evaluation = system.Kernels.Evaluation;
        kernels = [.. system.Model.Code.Kernels.Select((kernel, k) => (kernel, system.Layout.Kernels[k].Instances))];
        x = Data.Column(system.Variables, 7, 0.1, 1);
        multipliers = Data.Column(system.Rows, 11, 0.1, 1);
        Confirm();
    }

    public void RunReference() => reference.Compute(x, multipliers);

    public void RunKernels()
    {
        evaluation.Position = Slots.FirstWritten;
        foreach ((Kernel run, int instances) in kernels)
            run(evaluation, 0, instances);
    }

    public void RunWholePath()
    {
        system.Evaluate(x);
        system.Differentiate(1, multipliers);
    }

    public void Confirm()
    {
        RunReference();
        RunWholePath();
        double[] direction = Data.Column(system.Variables + system.Rows, 13, -0.5, 1);
        Agree("F", reference.Field, system.Field);
        Agree("rows", reference.Rows, system.RowValues);
        Agree("matrix", reference.Multiply(direction), Multiply(direction));

        // The solver keeps a maximised goal as its negative.
        double[] goals = [.. reference.Goals.Select((_, player) => system.Output(system.Rows + player))];
        Agree("goals", Array.ConvertAll(reference.Goals, Math.Abs), Array.ConvertAll(goals, Math.Abs));
    }

    static Pair Of<T>(T model, Func<T, Reference> reference)
        where T : IProblem => new(model.CreateSolver(), reference(model));

    // Each lift is a combination of the direction and of earlier lifts. Its own entry meets a 0, as it is not yet set.
    double[] Multiply(double[] direction)
    {
        double[] lifted = [.. direction, .. new double[system.Lifts]];
        double Row(int row)
        {
            double sum = 0;
            for (int k = system.Pattern.RowStarts[row]; k < system.Pattern.RowStarts[row + 1]; k++)
                sum += system.Entries[k] * lifted[system.Pattern.Columns[k]];
            return sum;
        }
        for (int row = direction.Length; row < lifted.Length; row++)
            lifted[row] = Row(row);
        return [.. Enumerable.Range(0, direction.Length).Select(Row)];
    }

    void Agree(string what, double[] expected, double[] generated)
    {
        for (int k = 0; k < expected.Length; k++)
        {
            Check.That(
                Math.Abs(expected[k] - generated[k]) <= RelativeTolerance * (1 + Math.Abs(expected[k])),
                $"{reference.GetType().Name} has {expected[k]} at {k} of {what}, and the generated code has {generated[k]}."
            );
        }
    }
}
