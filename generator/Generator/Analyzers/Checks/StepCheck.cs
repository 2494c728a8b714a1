using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;
using QepGen.Generator.Lowering;

namespace QepGen.Generator.Analyzers;

/// <summary>Warns of a floor, a remainder or a table's position. Whether the pieces meet is up to the data, so it needs no witness.</summary>
internal static class StepCheck
{
    public static IEnumerable<Diagnostic> Run(AnnotatedMethod method) =>
        method
            .WarningSites.Where(site => site is { Kind: SiteKind.Kink, Expr.Op: Op.Data })
            .Select(site =>
                Report.At(
                    Warnings.Kink,
                    site.Operation.Where(),
                    $"{site.Operation.Quoted()} steps from one piece to the next, which makes a kink or a jump unless the pieces meet with one slope. The solver takes the slope of the piece that it is on, and may stall if the answer lies between two.",
                    method.Declared.Symbol
                )
            );
}
