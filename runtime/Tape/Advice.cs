namespace QepGen.Tape;

/// <summary>What several messages tell the user to do.</summary>
internal static class Advice
{
    public const string OnSize =
        "If many players or rows compute the same sum, move it into an [Aggregate] method; otherwise make the model smaller.";

    public const string OnCounts = "Counts are read when a solver is created: create a new solver.";
}
