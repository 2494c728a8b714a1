using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>Lowers one family of constructs. The members here are short names for what every family uses.</summary>
internal abstract class Lowerer(MethodPass pass)
{
    protected MethodPass Pass => pass;
    protected LoweringContext Context => pass.Context;
    protected SourceIndex Source => pass.Context.Source;
    protected Graph Graph => pass.Context.Graph;
    protected IrBuilder Ir => pass.Ir;
    protected Bindings Bindings => pass.Bindings;
    protected TypeNames Types => pass.Bindings.Types;

    protected Value Lower(IOperation expression) => pass.Expressions.LowerValue(expression);

    public Expr LowerScalar(IOperation expression) => Lower(expression).AsScalar(expression);
}
