using QepGen.Generator.Declarations;
using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>One attributed method, lowered, with the places in it that the analyzers may remark on.</summary>
internal sealed record AnnotatedMethod(
    DeclaredMethod Declared,
    LoweredMethod Lowered,
    IReadOnlyList<WarningSite> WarningSites
);

/// <summary>Lowers all the methods of a model.</summary>
internal sealed class ModelLowerer(LoweringContext context, List<Diagnostic> errors)
{
    readonly List<AnnotatedMethod> aggregates = [];

    /// <summary>The aggregates that have been started, and whether each is finished.</summary>
    readonly Dictionary<AggregateKey, bool> finished = [];

    /// <summary>The goals and constraints in order, then the aggregates that they read. It is incomplete if errors were added.</summary>
    public List<AnnotatedMethod> Lower()
    {
        List<AnnotatedMethod> methods =
        [
            .. context.Model.Methods.Select(method => Lower(method, null)).OfType<AnnotatedMethod>(),
        ];
        foreach (AggregateKey key in methods.SelectMany(method => method.Lowered.Reads))
            LowerAggregate(key);

        // An aggregate that nothing reads is not generated, but its faults are still reported.
        for (int position = 0; position < context.Model.Aggregates.Count; position++)
        {
            if (!finished.Keys.Any(key => key.Position == position))
                Lower(context.Model.Aggregates[position], new AggregateKey(position, OnX: false));
        }
        return [.. methods, .. aggregates];
    }

    /// <summary>Lists the aggregate after all those that it reads.</summary>
    void LowerAggregate(AggregateKey key)
    {
        DeclaredMethod declared = context.Model.Aggregates[key.Position];
        if (finished.TryGetValue(key, out bool isFinished))
        {
            if (!isFinished)
                Add(
                    Report.At(
                        Errors.Recursion,
                        context.AggregateCalls[key],
                        $"The aggregate '{declared.Symbol.Name}' depends on itself. Compute it with a loop.",
                        declared.Symbol
                    )
                );
            return;
        }

        finished[key] = false;
        if (Lower(declared, key) is { } aggregate)
        {
            foreach (AggregateKey inner in aggregate.Lowered.Reads)
                LowerAggregate(inner);
            aggregates.Add(aggregate);
        }
        finished[key] = true;
    }

    /// <summary>Makes passes over the method until one learns nothing new. Returns null if that one finds an error.</summary>
    AnnotatedMethod? Lower(DeclaredMethod declared, AggregateKey? key)
    {
        var facts = new DataFlowFacts();
        context.StartMethod();
        while (true)
        {
            facts.HaveGrown = false;
            var pass = new MethodPass(context, facts, declared.Symbol);
            try
            {
                LoweredMethod lowered = pass.Entry.LowerMethod(declared, key);
                if (facts.HaveGrown)
                    continue;

                pass.Operators.Steps.Check(lowered);
                return new AnnotatedMethod(declared, lowered, pass.WarningSites);
            }
            catch (DiagnosticException error) when (!facts.HaveGrown || error.Rule == Errors.TooLarge)
            {
                Add(error.ToDiagnostic(declared.Symbol));
                if (!IsInModel(error.Location))
                    Add(Report.AtCall(error, CallInModel(pass.Bindings.Frame) ?? declared.Symbol.Locations[0]));
                return null;
            }
            catch (Exception stale) when (stale is DiagnosticException or RestartException)
            {
                // The pass rested on something that it then found to be false.
            }
        }
    }

    /// <summary>The last call in the model's class on the way to the frame in which an error arose.</summary>
    Location? CallInModel(Frame frame) =>
        frame
            .AndCallers()
            .Where(open => open.Depth > 1)
            .Select(open => open.CallSite!.Where())
            .FirstOrDefault(IsInModel);

    bool IsInModel(Location location) => context.Model.Type.DeclarationHolds(location);

    void Add(Diagnostic error)
    {
        if (!errors.Exists(known => known.Id == error.Id && known.Location == error.Location))
            errors.Add(error);
    }
}
