using QepGen.LinearAlgebra.Dense;
using QepGen.Numerics;
using QepGen.Problems;

namespace QepGen.Solving;

/// <summary>
/// One block of the linearised problem, with its unknowns numbered from 0 and padded with fixed ones. If the block is the
/// whole model, its vectors are the model's own, and nothing is copied.
/// </summary>
internal sealed class DenseBlock
{
    public readonly double[] Lower;
    public readonly double[] Upper;
    public readonly double[] Diagonal;
    public readonly double[] Inverse;

    readonly Workspace work;
    readonly BlockPartition blocks;
    readonly Tableau tableau;
    readonly DenseColumns? whole;
    readonly DenseRows? part;
    readonly int[] placeOf = [];
    readonly double[] zeros = [];
    int current;

    public DenseBlock(Workspace work, BlockPartition blocks, Tableau tableau)
    {
        this.work = work;
        this.blocks = blocks;
        this.tableau = tableau;
        Variables = work.Variables;
        bool isWhole = blocks.Count == 1;
        int length = Lanes.Padded(blocks.Capacity);
        Lower = isWhole ? work.Start.Lower : new double[length];
        Upper = isWhole ? work.Start.Upper : new double[length];
        Diagonal = isWhole ? work.Scaling.Diagonal : new double[length];
        Inverse = isWhole ? work.Scaling.Inverse : new double[length];
        if (isWhole)
        {
            whole = new DenseColumns(work.Jacobian, tableau);
            return;
        }

        part = new DenseRows(work.Jacobian);
        Z = new double[length];
        Phi = new double[length];
        Step = new double[length];
        zeros = work.NewVector();
        placeOf = new int[work.Size];
        for (int block = 0; block < blocks.Count; block++)
        {
            for (int place = 0; place < blocks[block].Length; place++)
                placeOf[blocks[block][place]] = place;
        }
    }

    public double[] Z { get; private set; } = [];

    public double[] Phi { get; private set; } = [];

    public double[] Step { get; private set; } = [];

    /// <summary>How many of the block's unknowns are variables.</summary>
    public int Variables { get; private set; }

    /// <summary>Becomes that block of the point.</summary>
    public void Gather(int block, KktPoint point, double[] step)
    {
        if (whole is not null)
        {
            Z = point.Z;
            Phi = point.Phi;
            Step = step;
            return;
        }

        current = block;
        Variables = 0;
        ReadOnlySpan<int> unknowns = blocks[block];
        for (int place = 0; place < blocks.Capacity; place++)
        {
            bool isPadding = place >= unknowns.Length;
            int i = isPadding ? 0 : unknowns[place];
            Z[place] = isPadding ? 0 : point.Z[i];
            Phi[place] = isPadding ? 0 : point.Phi[i];
            Lower[place] = isPadding ? 0 : point.Lower[i];
            Upper[place] = isPadding ? 0 : point.Upper[i];
            Diagonal[place] = isPadding ? 1 : work.Scaling.Diagonal[i];
            Inverse[place] = isPadding ? 0 : work.Scaling.Inverse[i];
            if (!isPadding && i < point.Variables)
                Variables++;
        }
    }

    /// <summary>Writes the block's <see cref="Step"/> into the model's.</summary>
    public void Scatter(double[] step)
    {
        if (whole is not null)
            return;

        ReadOnlySpan<int> unknowns = blocks[current];
        for (int place = 0; place < unknowns.Length; place++)
            step[unknowns[place]] = Step[place];
    }

    /// <summary>Fills the tableau with the block's part of the Jacobian.</summary>
    public void WriteMatrix()
    {
        if (whole is not null)
        {
            whole.Write();
            return;
        }

        tableau.Clear();
        part!.Write(tableau.Entries, tableau.Stride, blocks[current], placeOf, zeros);
        tableau.Transpose();
    }
}
