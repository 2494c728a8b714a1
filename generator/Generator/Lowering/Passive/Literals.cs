using System.Globalization;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>Constants as C# text, whatever the compiler's culture.</summary>
internal static class Literals
{
    public static string Text(string value) => SymbolDisplay.FormatLiteral(value, quote: true);

    /// <summary>A constant of any type, safe to use as an operand.</summary>
    public static string Of(object? value, string type) =>
        value switch
        {
            null => $"default({type})",
            string text => Text(text),
            double or float => $"(({type})({Literal.Real(Convert.ToDouble(value, CultureInfo.InvariantCulture))}))",
            decimal money => $"({money.ToString(CultureInfo.InvariantCulture)}m)",
            char letter => SymbolDisplay.FormatLiteral(letter, quote: true),
            bool truth => truth ? "true" : "false",
            _ => $"(({type})({Convert.ToString(value, CultureInfo.InvariantCulture)}))",
        };
}
