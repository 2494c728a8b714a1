using QepGen.LinearAlgebra.Sparse;
using QepGen.Numerics;

namespace QepGen.Derivatives.Assembly;

/// <summary>
/// Eliminates the intermediate tangents, which leaves the rows of the matrix. A tangent that is used once is expanded where it
/// is used, from the outside in, which costs one product a term. One that is used more often is substituted if that makes
/// little fill. Otherwise it stays, as an auxiliary unknown with a row of its own.
/// </summary>
/// <param name="equations">The linearised model.</param>
/// <param name="rowTangents">The tangent that is each row before the auxiliary ones.</param>
/// <param name="builder">Takes the entries.</param>
internal sealed class Elimination(TangentEquations equations, int[] rowTangents, ProgramBuilder builder)
{
    // If everything is substituted, each term may reach each row. This many instructions are worth it at every point,
    // and this many once for each set of data.
    const int LittleWork = 1 << 13;
    const int LittleConstantWork = 1 << 21;

    // A dense matrix is not much larger than the model while it has at most this many entries a term.
    const int DenseEntriesPerTerm = 4;

    // The entries that a substitution may add, beyond those of the auxiliary unknown that it saves.
    const int AllowedFill = 8;

    // Terms that were not themselves substituted may be copied this often, since that cannot compound along a chain.
    const int FewCopies = 3;

    // By equation: the number of terms that read its tangent. Once it is expanded, the complement of its place in expansions.
    readonly int[] uses = new int[equations.Count];

    // The same count, but a mere multiple of the tangent counts as all that read the multiple.
    readonly int[] copies = new int[equations.Count];

    // What a tangent that is used more than once stands for, and the rows of the auxiliary unknowns, as ranges of entries.
    readonly BlockList<Entry> entries = new();
    readonly BlockList<IndexRange> expansions = new();
    readonly BlockList<IndexRange> auxiliaryRows = new();

    readonly SparseAccumulator row = new(equations.Columns);
    readonly FlatList<ScaledEquation> pending = new();

    // These count only the equations that some row needs.
    long termCount;
    bool isConstant = true;

    /// <summary>Gives the builder a result for each entry of the matrix, and returns their pattern.</summary>
    public SparsePattern Run()
    {
        CountUses();
        bool substitutesAll = IsDenseMatrixCheap();
        for (int equation = 0; equation < uses.Length; equation++)
        {
            if (uses[equation] > 1)
                ExpandShared(equation, substitutesAll);
        }

        int[] rowStarts = new int[rowTangents.Length + auxiliaryRows.Count + 1];
        var columns = new BlockList<int>();
        for (int i = 0; i < rowTangents.Length; i++)
        {
            StoreRow(rowTangents[i], columns);
            rowStarts[i + 1] = columns.Count;
        }
        for (int k = 0; k < auxiliaryRows.Count; k++)
        {
            StoreAuxiliaryRow(auxiliaryRows[k], columns);
            rowStarts[rowTangents.Length + k + 1] = columns.Count;
        }
        return new(rowStarts, columns.ToArray());
    }

    // An equation reads only earlier ones, so going backwards finds every use before it is needed.
    void CountUses()
    {
        foreach (int tangent in rowTangents)
            AddUse(tangent, readers: 1);
        for (int equation = uses.Length - 1; equation >= 0; equation--)
        {
            if (uses[equation] == 0)
                continue;
            IndexRange terms = equations[equation];
            bool isMultiple = terms.End == terms.First + 1;
            termCount += terms.End - terms.First;
            for (int k = terms.First; k < terms.End; k++)
            {
                TangentTerm term = equations.Terms[k];
                AddUse(term.Tangent, isMultiple ? copies[equation] : 1);
                isConstant = isConstant && !builder.Varies(term.Left) && !builder.Varies(term.Right);
            }
        }
    }

    void AddUse(int tangent, int readers)
    {
        int equation = tangent - equations.Columns;
        if (equation < 0)
            return;
        uses[equation]++;
        copies[equation] += readers;
    }

    bool IsDenseMatrixCheap()
    {
        long size = rowTangents.Length;
        long work = termCount * size;
        if (work <= LittleWork)
            return true;

        // This is a least-squares fit or a linear roll-out.
        return isConstant && work <= LittleConstantWork && size * size <= DenseEntriesPerTerm * termCount;
    }

    /// <summary>Expands a tangent once for all its readers, who then get either its entries or its auxiliary unknown.</summary>
    void ExpandShared(int equation, bool mustSubstitute)
    {
        pending.Add(new(equation, Slots.One));
        int unsubstitutedTerms = ExpandPending();
        int length = row.Columns.Count;
        int first = entries.Count;
        for (int k = 0; k < length; k++)
        {
            row.MoveTo(builder, row.Columns[k]);
            entries.Add(new(row.Columns[k], builder.CloseSum()));
        }
        row.Clear();

        if (!mustSubstitute && FillsTooMuch(length, copies[equation], unsubstitutedTerms))
        {
            // The new row says: the expansion − the unknown = 0.
            int column = row.AddColumn();
            entries.Add(new(column, Slots.MinusOne));
            auxiliaryRows.Add(new(first, entries.Count));
            first = entries.Add(new(column, Slots.One));
        }
        uses[equation] = ~expansions.Add(new(first, entries.Count));
    }

    static bool FillsTooMuch(long length, long readers, int unsubstitutedTerms)
    {
        bool addsFewEntries = length * readers <= length + readers + AllowedFill;
        bool cannotCompound = readers <= FewCopies && length <= unsubstitutedTerms;
        return !addsFewEntries && !cannotCompound;
    }

    void StoreRow(int tangent, BlockList<int> columns)
    {
        if (tangent == TangentEquations.Zero)
            return;
        AddTerm(new(tangent, Slots.One, Slots.One), Slots.One);
        ExpandPending();
        for (int k = 0; k < row.Columns.Count; k++)
        {
            row.MoveTo(builder, row.Columns[k]);
            builder.StoreSum(columns.Add(row.Columns[k]), isKept: true);
        }
        row.Clear();
    }

    void StoreAuxiliaryRow(IndexRange range, BlockList<int> columns)
    {
        for (int k = range.First; k < range.End; k++)
        {
            builder.Add(entries[k].Slot);
            builder.StoreSum(columns.Add(entries[k].Column), isKept: true);
        }
    }

    /// <summary>Adds the pending equations to the row, and returns the number of their terms that were columns already.</summary>
    int ExpandPending()
    {
        int unsubstitutedTerms = 0;
        while (pending.Count > 0)
        {
            ScaledEquation next = pending.Pop();
            IndexRange terms = equations[next.Equation];
            for (int k = terms.First; k < terms.End; k++)
            {
                TangentTerm term = equations.Terms[k];
                if (term.Tangent < equations.Columns)
                    unsubstitutedTerms++;
                AddTerm(term, next.Factor);
            }
        }
        return unsubstitutedTerms;
    }

    void AddTerm(TangentTerm term, int factor)
    {
        Product scale = builder.Reduce(factor, term.Left, term.Right);
        int equation = term.Tangent - equations.Columns;
        if (equation < 0)
        {
            row.Add(term.Tangent, scale);
            return;
        }

        bool isExpanded = uses[equation] < 0;
        if (!isExpanded)
        {
            pending.Add(new(equation, builder.Multiply(scale.Left, scale.Right)));
            return;
        }
        IndexRange expansion = expansions[~uses[equation]];
        for (int k = expansion.First; k < expansion.End; k++)
            row.Add(entries[k].Column, builder.Reduce(scale.Left, scale.Right, entries[k].Slot));
    }

    readonly struct Entry(int column, int slot)
    {
        public readonly int Column = column;
        public readonly int Slot = slot;
    }

    /// <summary>An equation's right side times the value in a slot.</summary>
    readonly struct ScaledEquation(int equation, int factor)
    {
        public readonly int Equation = equation;
        public readonly int Factor = factor;
    }
}
