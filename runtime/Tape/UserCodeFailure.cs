namespace QepGen.Tape;

/// <summary>The exception that says in which of the user's methods another one arose.</summary>
internal static class UserCodeFailure
{
    const string Marker = "QepGen model";

    public static InvalidOperationException At(string place, Exception cause) =>
        new($"{place} failed: {cause.Message}", cause) { Source = Marker };

    /// <summary>Whether the exception names its place already.</summary>
    public static bool Is(Exception exception) => exception is InvalidOperationException { Source: Marker };
}
