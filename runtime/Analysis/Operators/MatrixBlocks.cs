using QepGen.Problems;

namespace QepGen.Analysis.Operators;

/// <summary>Copies blocks out of a system's matrix [H G; J 0], as of its last differentiation.</summary>
internal static class MatrixBlocks
{
    const int Dropped = -1;

    /// <summary>Some rows and columns, with the lifts that lead from these to those.</summary>
    public static LinearMap Block(this KktSystem system, int[] rows, int[] columns)
    {
        int firstLift = system.Variables + system.Rows;
        bool[] isRead = FindReadLifts(system, rows);
        int[] sourceOf = new int[isRead.Length];
        Array.Fill(sourceOf, Dropped);
        for (int k = 0; k < columns.Length; k++)
            sourceOf[columns[k]] = k;

        var builder = new LinearMapBuilder();
        for (int lift = firstLift; lift < isRead.Length; lift++)
        {
            if (!isRead[lift])
                continue;

            // A lift has no number yet while its own row is copied, so its −1 drops out.
            CopyRow(system, lift, sourceOf, builder);
            if (builder.IsEquationEmpty)
                continue;
            sourceOf[lift] = columns.Length + builder.Equations;
            builder.EndEquation();
        }

        int lifts = builder.Equations;
        foreach (int row in rows)
        {
            CopyRow(system, row, sourceOf, builder);
            builder.EndEquation();
        }
        return builder.Build(columns.Length, lifts);
    }

    /// <summary>The positions of some constraints among the unknowns.</summary>
    public static int[] UnknownsOf(this KktSystem system, int[] rows) =>
        Array.ConvertAll(rows, row => system.Variables + row);

    static bool[] FindReadLifts(KktSystem system, int[] rows)
    {
        bool[] isRead = new bool[system.Pattern.Size];
        foreach (int row in rows)
            MarkColumns(system, row, isRead);
        for (int lift = isRead.Length - 1; lift >= system.Variables + system.Rows; lift--)
        {
            if (isRead[lift])
                MarkColumns(system, lift, isRead);
        }
        return isRead;
    }

    static void MarkColumns(KktSystem system, int row, bool[] isRead)
    {
        int[] starts = system.Pattern.RowStarts;
        for (int e = starts[row]; e < starts[row + 1]; e++)
            isRead[system.Pattern.Columns[e]] |= system.Entries[e] != 0;
    }

    static void CopyRow(KktSystem system, int row, int[] sourceOf, LinearMapBuilder builder)
    {
        int[] starts = system.Pattern.RowStarts;
        for (int e = starts[row]; e < starts[row + 1]; e++)
        {
            int source = sourceOf[system.Pattern.Columns[e]];
            if (source != Dropped && system.Entries[e] != 0)
                builder.Add(source, system.Entries[e]);
        }
    }
}
