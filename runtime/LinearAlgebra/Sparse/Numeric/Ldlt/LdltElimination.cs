using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using QepGen.Numerics;

namespace QepGen.LinearAlgebra.Sparse.Numeric;

/// <summary>
/// Symmetric elimination in a front, with the 1×1 and 2×2 pivots of Duff and Reid. Updates are put off at two levels, so
/// that most of the arithmetic is in deep matrix products: pivots are sought in a window of columns, the rest of the
/// window is updated after each panel of pivots, and the rest of the front after each window. Loops run over whole
/// vectors, from a little above their first row to the zeros that pad a column.
/// </summary>
internal sealed unsafe class LdltElimination(int largestFront, sbyte[] signs, RankUpdate update, PivotLog log)
    : FrontElimination(log, StaticPivot.WantedQuality)
{
    const int PanelWidth = 16;
    const int WindowWidth = RankUpdate.MostDepth;

    // Up to this size, putting updates off costs more than it saves.
    const int LargestEagerFront = 20;

    readonly PivotRow[] pivots = new PivotRow[largestFront];

    // Copies of a candidate's column and of its partner's, brought up to date. A column that fails stays as it was.
    readonly double[] candidateColumn = new double[Lanes.Padded(largestFront)];
    readonly double[] partnerColumn = new double[Lanes.Padded(largestFront)];
    readonly double[] weights = new double[PanelWidth];

    // The first pivot that the window has not been updated with, and the first column after the window.
    int panelStart;
    int windowEnd;

    public override int FactorLength(in Front front) => LdltFactor.Length(front.Size, front.Done);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void WriteFactor(in Front front, double* target)
    {
        LdltFactor.Write(front, pivots, target);
        for (int i = front.Done; i < front.Size; i++)
            front.Column(i)[i] += Bias(front, i);
    }

    protected override double RelaxedThreshold(double best) =>
        best >= StaticPivot.LeastQuality ? Math.Max(best / Relaxation, StaticPivot.LeastQuality) : 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override double Sweep(ref Front front, double threshold)
    {
        if (front.Size <= LargestEagerFront)
            EliminateEagerly(ref front);

        double best = 0;
        int next = front.Done;
        while (next < front.Summed && !Log.IsStopped)
        {
            int windowStart = front.Done;
            panelStart = front.Done;
            windowEnd = Math.Min(front.Summed, next + WindowWidth);
            for (; next < windowEnd; next = Math.Max(next + 1, front.Done))
            {
                if (front.Done - panelStart >= PanelWidth)
                {
                    Update(front, panelStart, front.Done, windowEnd);
                    panelStart = front.Done;
                }
                best = Blas.Max(best, TryPivot(ref front, next, threshold));
            }

            if (panelStart == windowStart)
            {
                Update(front, windowStart, front.Done, front.Size);
                continue;
            }
            Update(front, panelStart, front.Done, windowEnd);
            Update(front, windowStart, windowEnd, front.Size);
        }
        return best;
    }

    /// <summary>The quality of the pivot [a b; b c], given the largest other entries of its two columns.</summary>
    static double BlockQuality(double a, double b, double c, double largestUnderA, double largestUnderC)
    {
        // Unless b dominates, the determinant may cancel, and a 1×1 pivot is about as good. If it does, one eigenvalue
        // is negative and one positive.
        if (!(Math.Abs(a * c) < b * b / 2) || Math.Abs(b) <= StaticPivot.Negligible)
            return 0;
        double first = Math.Abs(c) * largestUnderA + Math.Abs(b) * largestUnderC;
        double second = Math.Abs(b) * largestUnderA + Math.Abs(a) * largestUnderC;
        return (b * b - a * c) / Blas.Max(first, second);
    }

    /// <summary>Returns an entry of a copied column, and leaves 0 there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static double Extract(double* column, int row)
    {
        double entry = column[row];
        column[row] = 0;
        return entry;
    }

    /// <summary>Swaps an unknown with a later one, in the lower triangle and in the rows of L.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    static void SwapUnknowns(in Front front, int first, int second)
    {
        double* left = front.Column(first);
        double* right = front.Column(second);
        Blas.Swap(front.Rows + first, front.Rows + second);
        Blas.Swap(front.Magnitudes + first, front.Magnitudes + second);
        Blas.Swap(left + first, right + second);
        for (int j = 0; j < first; j++)
            Blas.Swap(front.Column(j) + first, front.Column(j) + second);
        for (int i = first + 1; i < second; i++)
            Blas.Swap(left + i, front.Column(i) + second);
        for (int i = second + 1; i < front.Size; i++)
            Blas.Swap(left + i, right + i);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    double Bias(in Front front, int place) => StaticPivot.Bias(signs.At(front.Rows[place]), front.Magnitudes[place]);

    /// <summary>Takes the diagonals in order for as long as they are good, and applies each at once, skipping zeros.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void EliminateEagerly(ref Front front)
    {
        nint size = front.Size;
        for (int k = front.Done; k < front.Summed; k++)
        {
            double* column = front.Column(k);
            double pivot = column[k] + Bias(front, k);
            double largest = Blas.LargestPadded(column, k + 1, size);
            if (StaticPivot.Quality(pivot, largest) < GoodQuality)
                return;

            double reciprocal = RecordSingle(ref front, pivot, largest);
            for (nint j = k + 1; j < size; j++)
            {
                if (column[j] == 0)
                    continue;
                var multiplier = Vector256.Create(column[j] * reciprocal);
                double* target = front.Column(j);
                for (nint i = j & -Lanes.Width; i < size; i += Lanes.Width)
                    Lanes.Less(Vector256.Load(target + i), Vector256.Load(column + i), multiplier).Store(target + i);
            }
            WriteMultipliers(front, k, column, reciprocal);
        }
    }

    /// <summary>Takes the candidate's diagonal if that is good, and otherwise tries a partner. Returns the best quality.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    double TryPivot(ref Front front, int candidate, double threshold)
    {
        fixed (double* column = &candidateColumn.At(0))
        {
            double pivot = CopyColumn(front, candidate, column);
            double largest = Blas.LargestPadded(column, front.Done, front.Size);
            double quality = StaticPivot.Quality(pivot, largest);
            if (quality < GoodQuality)
                return TryWithPartner(ref front, candidate, column, pivot, largest, threshold);
            TakeSingle(ref front, candidate, column, pivot, largest);
            return quality;
        }
    }

    /// <summary>
    /// The partner has the largest entry of the candidate's column within the window. Of their two diagonals and their
    /// block, the best is taken if it reaches the threshold. Returns its quality.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    double TryWithPartner(ref Front front, int candidate, double* column, double a, double largest, double threshold)
    {
        int done = front.Done;
        int partner = done + Blas.PlaceOfLargest(column + done, windowEnd - done);
        double b = column[partner];
        double quality = StaticPivot.Quality(a, largest);
        if (b != 0)
        {
            fixed (double* other = partnerColumn)
            {
                double c = CopyColumn(front, partner, other);
                column[partner] = 0;
                other[candidate] = 0;
                double underA = Blas.LargestPadded(column, done, front.Size);
                double underC = Blas.LargestPadded(other, done, front.Size);
                double largestOfPartner = Blas.Max(underC, Math.Abs(b));
                double ofPartner = StaticPivot.Quality(c, largestOfPartner);
                double ofBlock = BlockQuality(a, b, c, underA, underC);
                double best = Blas.Max(ofPartner, ofBlock);
                column[partner] = b;
                other[candidate] = b;
                if (best > quality && best >= Blas.Max(threshold, StaticPivot.LeastQuality))
                {
                    if (ofPartner >= Math.Min(ofBlock, GoodQuality))
                        TakeSingle(ref front, partner, other, c, largestOfPartner);
                    else
                        TakeBlock(ref front, candidate, partner, column, other, a, c);
                    return best;
                }
                if (quality < threshold)
                    return Blas.Max(best, quality);
            }
        }
        if (quality >= threshold)
            TakeSingle(ref front, candidate, column, a, largest);
        return quality;
    }

    /// <summary>Copies a column of the window as the panel's pivots leave it, with 0 for its diagonal, which it returns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    double CopyColumn(in Front front, int place, double* copy)
    {
        int done = front.Done;
        int top = done & -Lanes.Width;
        int height = Lanes.Padded(front.Size) - top;
        Blas.Copy(front.Column(place) + top, copy + top, height);
        for (int i = done; i < place; i++)
            copy[i] = front.Column(i)[place];

        int depth = done - panelStart;
        if (depth > 0)
        {
            fixed (double* row = &weights.At(0))
            {
                for (int k = panelStart; k < done; k++)
                    row[k - panelStart] = pivots.At(k).Times(front.Column(k) + place, front.Stride);
                Blas.SubtractProduct(copy + top, front.Column(panelStart) + top, front.Stride, height, depth, row);
            }
        }
        return Extract(copy, place) + Bias(front, place);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void TakeSingle(ref Front front, int place, double* column, double pivot, double largest)
    {
        int k = front.Done;
        if (place != k)
        {
            SwapUnknowns(front, k, place);
            column[place] = column[k];
        }
        WriteMultipliers(front, k, column, RecordSingle(ref front, pivot, largest));
    }

    /// <summary>Makes a 1×1 pivot the next row of D, and returns its reciprocal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    double RecordSingle(ref Front front, double pivot, double largest)
    {
        int k = front.Done++;
        pivot = StaticPivot.Raise(pivot, largest, signs.At(front.Rows[k]), Log);
        double reciprocal = Log.Invert(pivot);
        pivots.At(k) = new PivotRow(pivot, 0, 0, reciprocal, 0);
        return reciprocal;
    }

    /// <summary>Writes column k of L, and notes what its pivot takes from each later diagonal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static void WriteMultipliers(in Front front, int k, double* column, double reciprocal)
    {
        double* multipliers = front.Column(k);
        double* magnitudes = front.Magnitudes;
        nint size = front.Size;
        for (nint i = (k + 1) & -Lanes.Width; i < size; i += Lanes.Width)
        {
            var entries = Vector256.Load(column + i);
            Vector256<double> quotients = entries * reciprocal;
            quotients.Store(multipliers + i);
            (Vector256.Load(magnitudes + i) + Vector256.Abs(quotients * entries)).Store(magnitudes + i);
        }
    }

    /// <summary>Takes the pivot [a b; b c] of two unknowns, given the copies of their columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void TakeBlock(ref Front front, int first, int second, double* left, double* right, double a, double c)
    {
        int k = front.Done;
        double b = left[second];
        MoveTo(front, k, first, left, right);
        MoveTo(front, k + 1, second == k ? first : second, left, right);
        front.Done += 2;

        // The determinant is negative, and so counts the block's one negative eigenvalue.
        double scale = Log.Invert(a * c - b * b);
        double inverseA = c * scale;
        double inverseB = -b * scale;
        double inverseC = a * scale;
        pivots[k] = new PivotRow(a, b, 1, inverseA, inverseB);
        pivots[k + 1] = new PivotRow(c, b, -1, inverseC, inverseB);

        double* underA = front.Column(k);
        double* underC = front.Column(k + 1);
        underA[k + 1] = 0;
        for (int i = k + 2; i < front.Size; i++)
        {
            underA[i] = left[i] * inverseA + right[i] * inverseB;
            underC[i] = left[i] * inverseB + right[i] * inverseC;
            front.Magnitudes[i] += Math.Abs(underA[i] * left[i]) + Math.Abs(underC[i] * right[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static void MoveTo(in Front front, int target, int place, double* left, double* right)
    {
        if (place == target)
            return;
        SwapUnknowns(front, target, place);
        Blas.Swap(left + target, left + place);
        Blas.Swap(right + target, right + place);
    }

    /// <summary>Subtracts LDLᵀ, for the pivots from the first on, from a range of columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void Update(in Front front, int firstPivot, int firstColumn, int endColumn)
    {
        if (firstColumn == endColumn)
            return;
        fixed (double* strips = &update.Strips.At(0))
        {
            for (int first = firstPivot; first < front.Done; first += RankUpdate.MostDepth)
            {
                int depth = Math.Min(RankUpdate.MostDepth, front.Done - first);
                WriteStrips(front, first, depth, firstColumn, endColumn, strips);
                update.Subtract(front, front.Column(first), strips, depth, firstColumn, endColumn, isSymmetric: true);
                Log.Continue((long)depth * (endColumn - firstColumn) * (front.Size - firstColumn) / 2);
            }
        }
    }

    /// <summary>Writes a range of the columns of DLᵀ. A last strip that is not full reads on into the front's padding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    void WriteStrips(in Front front, int firstPivot, int depth, int firstColumn, int endColumn, double* strips)
    {
        nint stride = front.Stride;
        for (int j = firstColumn; j < endColumn; j += RankUpdate.StripWidth)
        {
            double* entries = front.Column(firstPivot) + j;
            foreach (ref PivotRow pivot in pivots.AsSpan(firstPivot, depth))
            {
                Vector256<double> product = Vector256.Load(entries) * pivot.Diagonal;
                if (pivot.Partner != 0)
                    product += Vector256.Load(entries + pivot.Partner * stride) * pivot.OffDiagonal;
                product.Store(strips);
                entries += stride;
                strips += RankUpdate.StripWidth;
            }
        }
    }
}
