namespace QepGen.Generator.Ir;

/// <summary>Finds whether a model's values or slopes may depend on a comparison on the point.</summary>
internal static class Branches
{
    public static bool Occur(IEnumerable<LoweredMethod> methods)
    {
        Statement[] statements = [.. Statement.Flatten(methods.SelectMany(method => method.Body))];

        // The body of a function with a [Derivative] is not read, so it may branch.
        if (statements.Any(statement => statement.Kind == StatementKind.Apply))
            return true;

        // Max, Min, Abs and Clamp are lowered to comparisons too. Code of the user's on the point, such as a floor, may jump.
        IEnumerable<Expr> operands = statements.SelectMany(statement => statement.Operands);
        return Graph
            .Reach(operands, part => part.IsActive)
            .Any(part => part.Type != ExprType.Real || part.Op == Op.Data);
    }
}
