// A plain build must report each marked line, and nothing else.
using QepGen;

[Qep(1)]
partial class Rounded
{
    [Objective]
    static double Cost(ReadOnlySpan<double> x) => Math.Floor(x[0]); // error
}

[Qep(1)]
partial class Kinked
{
    [Objective]
    static double Cost(ReadOnlySpan<double> x) => Math.Abs(x[0]); // warning
}
