using System.Globalization;

namespace QepGen.Generator.Lowering;

/// <summary>Constants as C# text, whatever the compiler's culture.</summary>
internal static class Literals
{
    public static string Real(double value)
    {
        if (double.IsNaN(value))
            return "double.NaN";
        if (double.IsInfinity(value))
            return value > 0 ? "double.PositiveInfinity" : "double.NegativeInfinity";
        if (value == 0)
            return 1 / value < 0 ? "-0.0" : "0.0";

        // The fewest digits that give the value back. The "R" format is not the same on every host of the compiler.
        string text = "";
        for (int digits = 15; digits <= 17; digits++)
        {
            text = value.ToString("G" + digits.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
            if (
                double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double back)
                && back == value
            )
                break;
        }
        return text.IndexOfAny(['.', 'E']) < 0 ? text + ".0" : text;
    }

    public static string Integer(int value) => value.ToString(CultureInfo.InvariantCulture);

    public static string Text(string value) => SymbolDisplay.FormatLiteral(value, quote: true);

    /// <summary>A constant of any type, safe to use as an operand.</summary>
    public static string Of(object? value, string type) =>
        value switch
        {
            null => $"default({type})",
            string text => Text(text),
            double or float => $"(({type})({Real(Convert.ToDouble(value, CultureInfo.InvariantCulture))}))",
            decimal money => $"({money.ToString(CultureInfo.InvariantCulture)}m)",
            char letter => SymbolDisplay.FormatLiteral(letter, quote: true),
            bool truth => truth ? "true" : "false",
            _ => $"(({type})({Convert.ToString(value, CultureInfo.InvariantCulture)}))",
        };
}
