namespace QepGen.Benchmarks.Harness;

/// <summary>Prints Markdown, a row as soon as it is measured.</summary>
internal static class Table
{
    public static void Begin(params string[] headings)
    {
        Console.WriteLine();
        Row(headings);
        Row([.. headings.Select((_, column) => column == 0 ? "---" : "---:")]);
    }

    public static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    public static string Time(double seconds) =>
        seconds switch
        {
            < 1e-6 => $"{Rounded(seconds * 1e9)} ns",
            < 1e-3 => $"{Rounded(seconds * 1e6)} µs",
            < 1 => $"{Rounded(seconds * 1e3)} ms",
            _ => $"{Rounded(seconds)} s",
        };

    public static string Memory(double bytes) => $"{Rounded(bytes / 1e6)} MB";

    /// <summary>To three digits, or to a whole number.</summary>
    public static string Rounded(double value) =>
        value < 10 ? $"{value:F2}"
        : value < 100 ? $"{value:F1}"
        : $"{value:N0}";
}
