namespace QepGen.Tape;

/// <summary>The bounds of a variable.</summary>
internal readonly record struct Interval(double Lower, double Upper);
