using QepGen.Analysis.Operators;
using QepGen.Generated;
using QepGen.Problems;

namespace QepGen.Analysis.Diagnosing;

/// <summary>
/// A moving set is c(x) + Q, with one c for all rows. The generator proves one shift for the rows of each method, and a fixed set
/// has the shift 0. Those fit together if no variable is read by rows of two such groups.
/// </summary>
internal static class CommonShift
{
    const int None = -1;

    /// <summary>Two rows of different groups whose gradients meet in a variable; null if there are none.</summary>
    public static int[]? FindRivalRows(DiagnosedPoint point)
    {
        KktSystem system = point.System;
        int firstLift = system.Variables + system.Rows;

        // For each column of the matrix, a row whose multiplier reaches it, and one of another group.
        int[] first = Dense.Filled(system.Pattern.Size, None);
        int[] rival = Dense.Filled(system.Pattern.Size, None);
        for (int row = 0; row < system.Rows; row++)
            first[system.Variables + row] = row;
        for (int lift = firstLift; lift < first.Length; lift++)
            Gather(lift);

        // A variable's own column passes nothing on, so its entry is cleared again.
        for (int j = 0; j < system.Variables; j++)
        {
            Gather(j);
            if (rival[j] != None)
                return [Math.Min(first[j], rival[j]), Math.Max(first[j], rival[j])];
            first[j] = None;
        }
        return null;

        void Gather(int target)
        {
            for (int e = system.Pattern.RowStarts[target]; e < system.Pattern.RowStarts[target + 1]; e++)
            {
                int column = system.Pattern.Columns[e];
                Note(target, first[column]);
                Note(target, rival[column]);
            }
        }

        void Note(int target, int row)
        {
            if (first[target] == None)
                first[target] = row;
            else if (row != None && Group(point, row) != Group(point, first[target]))
                rival[target] = row;
        }
    }

    static int Group(DiagnosedPoint point, int row) =>
        point.HasForm(row, ConstraintForms.FixedSet) ? None : point.System.Layout.MethodOf(row);
}
