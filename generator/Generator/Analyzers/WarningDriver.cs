using QepGen.Generator.Classification;
using QepGen.Generator.Declarations;
using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;
using QepGen.Generator.Lowering;

namespace QepGen.Generator.Analyzers;

/// <summary>Runs the checks on a model that has no errors. A check that runs out of steps says nothing more.</summary>
internal sealed class WarningDriver(DeclaredModel model, IReadOnlyList<AnnotatedMethod> methods, SourceIndex source)
{
    /// <summary>For each check of one model.</summary>
    const long Steps = 4_000_000;

    public List<Diagnostic> Run() => LargeStack.Run(RunChecks);

    List<Diagnostic> RunChecks()
    {
        try
        {
            List<Diagnostic> found = [.. Proved(), .. Sampled(), .. DivisionCheck.Run(model, source)];
            return [.. found.GroupBy(warning => (warning.Id, warning.Location), (_, same) => same.First())];
        }
        catch (BrokenCodeException)
        {
            // The checks read code that the generator only calls, such as a player's block. The compiler reports its errors.
            return [];
        }
    }

    StepBudget NewBudget() => new(Steps, source.Cancellation);

    /// <summary>The warnings that follow from the flow of data.</summary>
    List<Diagnostic> Proved()
    {
        List<Diagnostic> found = [];
        StepBudget rows = NewBudget();
        var independence = new IndependenceCheck(model, [.. methods.Select(method => method.Lowered)], source, rows);
        foreach (AnnotatedMethod method in methods.Where(method => method.Lowered.Shape.Role == Role.Constraint))
            rows.Run(() => found.AddRange(independence.Run(method)));

        found.AddRange(methods.SelectMany(StepCheck.Run));

        StepBudget sums = NewBudget();
        foreach (AnnotatedMethod method in methods)
            sums.Run(() => found.AddRange(RepeatedSumCheck.Run(method, sums)));
        return found;
    }

    /// <summary>The warnings that rest on a witness, found by evaluating the methods on samples.</summary>
    List<Diagnostic> Sampled()
    {
        if (!methods.Any(method => method.Lowered.Shape.HasTwoPoints || KinkCheck.HasSuspects(method)))
            return [];

        // The model is lowered again, so that Log(floor) is the logarithm of the datum beside it, and not a datum of its own.
        List<Diagnostic> errors = [];
        var context = new LoweringContext(model, source, new Graph(), []) { ReadsFormulasOfData = true };
        List<AnnotatedMethod> readings = new ModelLowerer(context, errors).Lower();
        if (errors.Count > 0)
            return [];

        List<Diagnostic> found = [.. new KinkCheck(model, readings, NewInterpreter()).Run()];
        var gradients = new GradientCheck(model, NewInterpreter(), source);
        var diagonal = new DiagonalCheck(model, NewInterpreter(), source);
        foreach (AnnotatedMethod method in readings.Where(method => method.Lowered.Shape.HasTwoPoints))
            found.AddRange(method.Lowered.Shape.Role == Role.Constraint ? gradients.Run(method) : diagonal.Run(method));
        return found;

        IrInterpreter NewInterpreter() =>
            new(context.Graph, readings.ConvertAll(method => method.Lowered), NewBudget());
    }
}
