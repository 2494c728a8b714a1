using QepGen.Analysis.Maps;

namespace QepGen.Analysis.Diagnosing;

/// <summary>
/// A gradient that alone touches some variable is in no dependence, and without it another may be alone. That settles bounds and
/// chains of rows exactly, in linear time, however ill-conditioned their matrix.
/// </summary>
internal static class Peeling
{
    // Well above a scaled entry that is all error.
    const double Certain = 1e-5;

    /// <summary>The chosen inputs that are left when no more can be set aside.</summary>
    public static bool[] Remainder(LinearMap map, bool[] chosen)
    {
        LinearMap back = map.Transposed;
        int[] counts =
        [
            .. Enumerable
                .Range(0, map.Lifts + map.Outputs)
                .Select(equation => map.Starts[equation + 1] - map.Starts[equation]),
        ];
        bool[] isGone = new bool[map.Inputs + map.Lifts];
        var pending = new Stack<int>(Enumerable.Range(0, counts.Length));
        for (int input = 0; input < map.Inputs; input++)
        {
            if (!chosen[input])
                Remove(input);
        }
        while (pending.TryPop(out int equation))
        {
            if (equation < map.Lifts && counts[equation] == 0)
                Remove(map.Inputs + equation);
            if (equation < map.Lifts || counts[equation] != 1)
                continue;
            int e = map.Starts[equation];
            while (isGone[map.Sources[e]])
                e++;
            if (map.Sources[e] < map.Inputs && Math.Abs(map.Values[e]) > Certain)
                Remove(map.Sources[e]);
        }
        return [.. isGone.Take(map.Inputs).Select(gone => !gone)];

        void Remove(int source)
        {
            if (isGone[source])
                return;
            isGone[source] = true;
            int readers = source < map.Inputs ? map.Lifts + source : map.Lifts - 1 - (source - map.Inputs);
            for (int e = back.Starts[readers]; e < back.Starts[readers + 1]; e++)
            {
                int reader =
                    back.Sources[e] < map.Outputs
                        ? map.Lifts + back.Sources[e]
                        : map.Lifts - 1 - (back.Sources[e] - map.Outputs);
                if (--counts[reader] <= 1)
                    pending.Push(reader);
            }
        }
    }
}
