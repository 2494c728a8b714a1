using QepGen.Derivatives.Reading;
using QepGen.LinearAlgebra.Sparse;
using QepGen.Numerics;
using QepGen.Tape;

namespace QepGen.Derivatives.Assembly;

/// <summary>Compiles a tape, once for each structure: it numbers the results, applies the chain rule, and eliminates.</summary>
internal static class ModelCompiler
{
    /// <exception cref="ArgumentException">The players do not choose each variable once.</exception>
    /// <exception cref="InsufficientMemoryException">The model is too large.</exception>
    public static CompiledModel Compile(Recorder recorder, Motion motion)
    {
        var layout = new Layout(recorder);
        try
        {
            return Compile(layout, recorder.Recording, motion);
        }
        catch (InsufficientMemoryException cause)
        {
            throw TooLarge(layout, recorder.Recording, cause);
        }
    }

    static CompiledModel Compile(Layout layout, Recording recording, Motion motion)
    {
        var slots = new Slots(layout, recording);
        var builder = new ProgramBuilder(layout, slots);
        Linearization linearization = Linearizer.Run(layout, recording, motion, builder);
        SparsePattern pattern = new Elimination(linearization.Equations, linearization.RowTangents, builder).Run();

        bool[] isStrong = builder.FindStrongSlots(layout, recording, slots);
        double numbers = (double)isStrong.Length + pattern.Columns.Length;
        MemoryBudget.Require(sizeof(double) * numbers, "The values of its derivatives", Advice.OnSize);
        return new(layout, slots, linearization, pattern, builder, isStrong);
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
