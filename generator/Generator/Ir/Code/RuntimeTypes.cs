namespace QepGen.Generator.Ir.Code;

/// <summary>The types that generated code uses.</summary>
internal static class RuntimeTypes
{
    public const string Namespace = "global::QepGen.Generated";

    public static readonly ExprType Adder = new(Namespace + ".Adder");
    public static readonly ExprType Calculus = new(Namespace + ".Calculus");
    public static readonly ExprType Divisor = new(Namespace + ".Divisor");
    public static readonly ExprType Evaluation = new(Namespace + ".Evaluation");
    public static readonly ExprType Pattern = new(Namespace + ".Pattern");
    public static readonly ExprType Scratch = new(Namespace + ".Scratch");
    public static readonly ExprType Table = new(Namespace + ".Table");
    public static readonly ExprType Tape = new(Namespace + ".Tape");

    /// <summary>The type of a local that is declared with the creation of its object.</summary>
    public static readonly ExprType Inferred = new("var");

    public static readonly ExprType Array = new("double[]");
    public static readonly ExprType Span = new("global::System.Span<double>", CanBeCaptured: false);
    public static readonly ExprType ReadOnlySpan = new("global::System.ReadOnlySpan<double>", CanBeCaptured: false);
}
