using QepGen.Generated;
using QepGen.Numerics;
using static System.FormattableString;

namespace QepGen.Tape;

/// <summary>Refuses a model that is too large while it is being recorded, before anything has filled the memory.</summary>
internal static class SizeLimits
{
    /// <summary>Up to this many variables or instances are not worth a check, nor the wording of its message.</summary>
    public const int AlwaysFits = 1 << 16;

    // About the least that compiling and solving take.
    const double BytesPerToken = 32;
    const double BytesPerUnknown = 256;

    // Each variable is two inputs, x and y. The slots of the values are ints, and each token may need one or two.
    const int MostVariables = Token.MaxValue / 2 - 1;
    const int MostTokens = int.MaxValue / 2;

    const string Shrink = "Make the model smaller.";

    public static void RequireVariables(Model model, int count)
    {
        string name = SourceNames.Of(model.Type);
        MemoryBudget.Require(count * BytesPerUnknown, Invariant($"{name}, with {count} variables,"), Shrink);
        if (count > MostVariables)
            throw new InsufficientMemoryException(
                Invariant($"{name} has {count} variables, more than a solver can index.")
            );
    }

    public static void RequireInstances(Model model, int method, double instances)
    {
        string subject = Invariant($"{NameOf(model, method)}, with {instances:F0} instances,");
        MemoryBudget.Require(instances * BytesPerUnknown, subject, Shrink);
    }

    /// <summary>For a tape that has reached this length in that method.</summary>
    public static void RequireTokens(Model model, int method, int tokens)
    {
        if (tokens > MostTokens)
            throw TooManyTerms(model, method);
        string subject = $"The derivatives of {NameOf(model, method)}, as far as they were counted,";
        MemoryBudget.Require(tokens * BytesPerToken, subject, Advice.OnSize);
    }

    public static InsufficientMemoryException TooManyTerms(Model model, int method) =>
        new($"At {NameOf(model, method)} the model has more terms than a solver can index. {Advice.OnSize}");

    static string NameOf(Model model, int method) => $"{SourceNames.Of(model.Type)}.{model.Methods[method].Name}";
}
