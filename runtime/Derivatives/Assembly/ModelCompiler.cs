using System.Runtime.CompilerServices;
using QepGen.Derivatives.Layouts;
using QepGen.LinearAlgebra.Sparse;
using QepGen.Numerics;
using QepGen.Tape;

namespace QepGen.Derivatives.Assembly;

/// <summary>Compiles a tape, once for each structure: it numbers the results, applies the chain rule, and eliminates.</summary>
internal static class ModelCompiler
{
    // From this length on, compiling leaves hundreds of megabytes behind, and takes far longer than a collection.
    const int TokensWorthACollection = 1 << 23;

    /// <exception cref="ArgumentException">The players do not choose each variable once.</exception>
    /// <exception cref="InsufficientMemoryException">The model is too large.</exception>
    public static CompiledModel Compile(Recorder recorder, Independents independents)
    {
        var layout = new Layout(recorder);
        try
        {
            CompiledModel compiled = Compile(layout, recorder.Recording, independents);
            ReleaseTemporaries(recorder.Recording);
            return compiled;
        }
        catch (InsufficientMemoryException cause)
        {
            throw TooLarge(layout, recorder.Recording, cause);
        }
    }

    // It has a frame of its own, so that the equations can be collected as soon as it returns.
    [MethodImpl(MethodImplOptions.NoInlining)]
    static CompiledModel Compile(Layout layout, Recording recording, Independents independents)
    {
        var slots = new Slots(layout, recording);
        var builder = new ProgramBuilder(layout, slots);
        Linearization linearization = Linearizer.Run(layout, recording, independents, builder);
        ReleaseTemporaries(recording);
        SparsePattern pattern = new Elimination(linearization.Equations, linearization.RowTangents, builder).Run();

        bool[] isStrong = builder.FindStrongSlots(layout, recording, slots);
        double numbers = (double)isStrong.Length + pattern.Columns.Length;
        MemoryBudget.Require(sizeof(double) * numbers, "The values of its derivatives", Advice.OnSize);
        return new(layout, slots, linearization, pattern, builder, isStrong);
    }

    /// <summary>
    /// Lets the next stage use the memory of the last. Left to itself the collector comes too late: for a million firms the
    /// peak of a solve is then a third higher.
    /// </summary>
    static void ReleaseTemporaries(Recording recording)
    {
        if (recording.Tokens.Length >= TokensWorthACollection)
            GC.Collect();
    }

    static InsufficientMemoryException TooLarge(Layout layout, Recording recording, InsufficientMemoryException cause)
    {
        int[] tokensByMethod = new int[layout.Methods.Length];
        var tape = new TapeCursor(recording.Tokens);
        while (tape.MoveNext())
        {
            if (tape.Method >= 0)
                tokensByMethod[tape.Method]++;
        }
        string largest = layout.Methods[Array.IndexOf(tokensByMethod, tokensByMethod.Max())].Name;
        string model = SourceNames.Of(layout.Type);
        return new($"{model} is too large, above all its method {largest}. {cause.Message}", cause);
    }
}
