using QepGen.Generator.Declarations;
using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;
using QepGen.Generator.Lowering;

namespace QepGen.Generator.Analyzers;

/// <summary>Finds the warnings for a model that has no errors. A check that runs out of steps says nothing more.</summary>
internal sealed class Review(DeclaredModel model, IReadOnlyList<MethodReading> methods, SourceIndex source)
{
    /// <summary>For each check of one model.</summary>
    const long Steps = 4_000_000;

    public List<Diagnostic> Warnings() =>
        LargeStack.Run<List<Diagnostic>>(() =>
        {
            try
            {
                return
                [
                    .. Proved()
                        .Concat(Tried())
                        .Concat(DivisionCheck.Run(model, source))
                        .GroupBy(found => (found.Id, found.Location), (_, same) => same.First()),
                ];
            }
            catch (BrokenCodeException)
            {
                // The checks read code that the generator only calls, such as a player's block. The compiler reports its errors.
                return [];
            }
        });

    Budget NewBudget() => new(Steps, source.Cancellation);

    IEnumerable<Diagnostic> Proved()
    {
        Budget rows = NewBudget(),
            sums = NewBudget();
        var independence = new IndependenceCheck(model, [.. methods.Select(method => method.Lowered)], source, rows);
        return methods
            .Where(method => method.Lowered.Shape.Role == Role.Constraint)
            .SelectMany(method => rows.Try(() => independence.Run(method)) ?? [])
            .Concat(methods.SelectMany(method => sums.Try(new RepeatedSumCheck(method, sums).Run) ?? []));
    }

    List<Diagnostic> Tried()
    {
        if (
            !methods.Any(method =>
                method.Lowered.Shape.HasTwoPoints
                || method.Sightings.Any(sighting => sighting.Kind != SightingKind.Loop)
            )
        )
            return [];

        // Read again, so that Log(floor) is the logarithm of the datum beside it, and not a datum of its own.
        List<Diagnostic> refusals = [];
        var context = new LoweringContext(model, source, new Graph(), []) { ReadsFormulasOfData = true };
        List<MethodReading> readings = new ModelLowerer(context, refusals).Lower();
        if (refusals.Count > 0)
            return [];

        List<Diagnostic> found = [.. new KinkCheck(model, readings, NewRunner()).Run()];
        TrialRunner gradients = NewRunner(),
            diagonal = NewRunner();
        foreach (MethodReading method in readings.Where(method => method.Lowered.Shape.HasTwoPoints))
        {
            if (method.Lowered.Shape.Role == Role.Constraint)
                found.AddRange(gradients.Budget.Try(() => GradientCheck.Run(model, method, gradients, source)) ?? []);
            else if (diagonal.Budget.Try(() => DiagonalCheck.Run(model, method, diagonal, source)) is { } warning)
                found.Add(warning);
        }
        return found;

        TrialRunner NewRunner() => new(context.Graph, [.. readings.Select(method => method.Lowered)], NewBudget());
    }
}
