using QepGen.Generator.Declarations;
using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>One attributed method, read.</summary>
internal sealed record MethodReading(DeclaredMethod Declared, LoweredMethod Lowered, IReadOnlyList<Sighting> Sightings);

/// <summary>Lowers all the methods of a model.</summary>
internal sealed class ModelLowerer(LoweringContext context, List<Diagnostic> errors)
{
    readonly List<MethodReading> aggregates = [];
    readonly Dictionary<AggregateKey, bool> finished = [];

    /// <summary>The goals and constraints in order, then the aggregates that they read. It is incomplete if errors were added.</summary>
    public List<MethodReading> Lower()
    {
        List<MethodReading> methods =
        [
            .. context.Model.Methods.Select(method => Lower(method, null)).OfType<MethodReading>(),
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

    void LowerAggregate(AggregateKey key)
    {
        DeclaredMethod declared = context.Model.Aggregates[key.Position];
        if (finished.TryGetValue(key, out bool done))
        {
            if (!done)
                Report(
                    new(
                        Errors.Recursion,
                        context.AggregateCalls[key],
                        $"The aggregate '{declared.Symbol.Name}' depends on itself. Compute it with a loop."
                    ),
                    declared
                );
            return;
        }

        finished[key] = false;
        if (Lower(declared, key) is { } reading)
        {
            foreach (AggregateKey inner in reading.Lowered.Reads)
                LowerAggregate(inner);
            aggregates.Add(reading);
        }
        finished[key] = true;
    }

    MethodReading? Lower(DeclaredMethod declared, AggregateKey? key)
    {
        var findings = new Findings();
        context.StartMethod();
        while (true)
        {
            findings.AreNew = false;
            var interpreter = new Interpreter(context, findings);
            try
            {
                LoweredMethod lowered = interpreter.Read(declared, key);
                if (!findings.AreNew)
                    return new(declared, lowered, interpreter.Sightings);
            }
            catch (RefusalException refusal) when (!findings.AreNew || refusal.Rule == Errors.TooLarge)
            {
                Report(refusal, declared);
                return null;
            }
            catch (Exception stale) when (stale is RefusalException or ReadAgainException)
            {
                // The reading rested on something that it then found to be false.
            }
        }
    }

    void Report(RefusalException refusal, DeclaredMethod declared)
    {
        if (!errors.Any(known => known.Id == refusal.Rule.Id && known.Location == refusal.Location))
            errors.Add(refusal.ToDiagnostic(declared.Symbol));
    }
}
