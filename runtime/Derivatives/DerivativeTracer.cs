using QepGen.Derivatives.Assembly;
using QepGen.Derivatives.Layouts;
using QepGen.Generated;
using QepGen.Tape;

namespace QepGen.Derivatives;

/// <summary>Follows a derivative that is not finite to the user's function that it belongs to, without allocating.</summary>
internal sealed class DerivativeTracer(Layout layout, Recording recording, Slots slots, double[] values)
{
    // A node is tainted if it has such a derivative, or reads a node that is tainted.
    readonly bool[] isTainted = new bool[layout.Nodes];

    enum Order
    {
        First,
        Second,
    }

    /// <summary>The first result with a partial that is not finite, or else with such a second partial, or else −1.</summary>
    public int FirstNotFinite()
    {
        int result = FirstNotFinite(Order.First);
        return result >= 0 ? result : FirstNotFinite(Order.Second);
    }

    int FirstNotFinite(Order order)
    {
        bool tainted = false;
        var tape = new TapeCursor(recording.Tokens);
        while (tape.MoveNext())
        {
            Token token = tape.Token;
            double derivative = values[slots.Of(in tape)];
            tainted |= ReadsTaintedNode(token, derivative);

            if (token.Kind == TokenKind.Node)
            {
                isTainted[tape.Node] = tainted;
                tainted = false;
            }
            else if (token.IsResult)
            {
                // The user did not write a table, so its readers are blamed instead.
                if (tainted && !layout.Methods[tape.Method].IsTable)
                    return layout[tape.Method].FirstOutput + tape.Result;
                tainted = false;
            }
            else if (IsDerivative(token, order))
            {
                tainted |= !double.IsFinite(derivative);
            }
        }
        return -1;
    }

    static bool IsDerivative(Token token, Order order) =>
        order == Order.First ? token.IsEdge && token.Value != Pattern.None : token.IsSecondPartial;

    bool ReadsTaintedNode(Token token, double partial)
    {
        if (!token.HasInput || token.Kind == TokenKind.NoPartial)
            return false;
        bool isStrongZero = partial == 0 && (token.IsGated || token.IsConstant);
        int node = token.Value - layout.Inputs.FirstNode;
        return !isStrongZero && node >= 0 && isTainted[node];
    }
}
