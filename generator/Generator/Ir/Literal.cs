using System.Globalization;

namespace QepGen.Generator.Ir;

/// <summary>Numbers as C# text, whatever the compiler's culture.</summary>
internal static class Literal
{
    /// <summary>The "R" format is not the same on every host of the compiler, so these are tried in turn.</summary>
    static readonly string[] Formats = ["G15", "G16", "G17"];

    public static string Integer(int value) => value.ToString(CultureInfo.InvariantCulture);

    /// <summary>With the fewest digits that give the value back.</summary>
    public static string Real(double value)
    {
        if (double.IsNaN(value))
            return "double.NaN";
        if (double.IsInfinity(value))
            return value > 0 ? "double.PositiveInfinity" : "double.NegativeInfinity";
        if (value == 0)
            return 1 / value < 0 ? "-0.0" : "0.0";

        string text = "";
        foreach (string format in Formats)
        {
            text = value.ToString(format, CultureInfo.InvariantCulture);
            bool parses = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double parsed);
            if (parses && parsed == value)
                break;
        }
        bool looksWhole = text.IndexOfAny(['.', 'E']) < 0;
        return looksWhole ? text + ".0" : text;
    }
}
