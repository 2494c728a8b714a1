using QepGen.LinearAlgebra.Sparse;
using QepGen.Numerics;

namespace QepGen.Derivatives.Assembly;

/// <summary>
/// Turns increments into the rows of a matrix. One that is used once is expanded where it is used, from the outside in, which
/// costs a product a term. One that is used more often is substituted if that makes little fill, and otherwise becomes a lift:
/// an unknown with a row of its own.
/// </summary>
/// <param name="increments">The linearised model.</param>
/// <param name="rows">The source of each row before the lifts.</param>
/// <param name="arithmetic">Takes the entries.</param>
internal sealed class Elimination(Increments increments, int[] rows, Arithmetic arithmetic)
{
    // Without any lift, each term may reach each row. That many steps are worth it at every point, and once for each set of data.
    const int LittleWork = 1 << 13,
        LittleConstantWork = 1 << 21;

    // The entries that a substitution may add, beyond those of the lift that it saves.
    const int Slack = 8;

    // The terms that read each increment; and the same, but where a mere multiple of it counts as all that read the multiple.
    readonly int[] uses = new int[increments.Count],
        demand = new int[increments.Count];

    // An increment that is used more than once is a list of (column, slot) in the pool; a lifted one lists its own column.
    readonly BlockList<(int Column, int Slot)> pool = new();
    readonly BlockList<(int First, int End)> expansions = new(),
        lifts = new();

    // The row being expanded: its columns, and for each a linked list of products, numbered from 1.
    readonly FlatList<int> columns = new();
    readonly BlockList<int> lastProduct = new();
    readonly BlockList<(int A, int B, int Next)> products = new();
    readonly FlatList<(int Index, int Factor)> pending = new();

    /// <summary>Stores the entries in the current stage, and returns their pattern.</summary>
    public SparsePattern Run()
    {
        while (lastProduct.Count < increments.Columns)
            lastProduct.Add(0);
        (long terms, bool isConstant) = CountUses();

        // The second case is a least-squares fit or a linear roll-out, whose dense matrix is not much larger than the model.
        long work = terms * rows.Length;
        bool small =
            work <= LittleWork
            || (isConstant && work <= LittleConstantWork && (long)rows.Length * rows.Length <= 4 * terms);
        for (int index = 0; index < uses.Length; index++)
        {
            if (uses[index] > 1)
                Settle(index, small);
        }

        int[] starts = new int[rows.Length + lifts.Count + 1];
        var entries = new BlockList<int>();
        for (int row = 0; row < rows.Length; row++)
        {
            if (rows[row] != Increments.None)
                Add(new(rows[row], Slots.One, Slots.One), Slots.One);
            ExpandPending();
            foreach (int column in columns.Span)
            {
                OpenSum(column);
                arithmetic.Store(entries.Add(column), persists: true);
            }
            (columns.Count, products.Count, starts[row + 1]) = (0, 0, entries.Count);
        }
        for (int lift = 0; lift < lifts.Count; lift++)
        {
            for ((int k, int end) = lifts[lift]; k < end; k++)
            {
                arithmetic.Add(pool[k].Slot);
                arithmetic.Store(entries.Add(pool[k].Column), persists: true);
            }
            starts[rows.Length + lift + 1] = entries.Count;
        }
        return new(starts, entries.ToArray());
    }

    // Returns the number of terms that are used, and whether none of them varies.
    (long Terms, bool IsConstant) CountUses()
    {
        (long terms, bool isConstant) = (0, true);
        foreach (int source in rows)
            Use(source, 1);
        for (int index = uses.Length - 1; index >= 0; index--)
        {
            if (uses[index] == 0)
                continue;
            (int first, int end) = increments[index];
            for (int k = first; k < end; k++, terms++)
            {
                Term term = increments.Terms[k];
                Use(term.Source, end == first + 1 ? demand[index] : 1);
                isConstant = isConstant && !arithmetic.Varies(term.A) && !arithmetic.Varies(term.B);
            }
        }
        return (terms, isConstant);

        void Use(int source, int readers)
        {
            if (source < increments.Columns)
                return;
            uses[source - increments.Columns]++;
            demand[source - increments.Columns] += readers;
        }
    }

    // Afterwards the increment's count of uses is replaced by the complement of its place among the expansions.
    void Settle(int index, bool small)
    {
        pending.Add((index, Slots.One));
        int direct = ExpandPending(),
            first = pool.Count;
        long length = columns.Count,
            used = demand[index];
        foreach (int column in columns.Span)
        {
            OpenSum(column);
            pool.Add((column, arithmetic.Sum()));
        }
        columns.Count = products.Count = 0;

        // Terms that were not themselves substituted may be copied a few times: that cannot compound along a chain.
        if (!small && length * used > length + used + Slack && (used > 3 || length > direct))
        {
            int column = lastProduct.Add(0);
            pool.Add((column, Slots.MinusOne));
            lifts.Add((first, pool.Count));
            first = pool.Add((column, Slots.One));
        }
        uses[index] = ~expansions.Add((first, pool.Count));
    }

    // Returns the number of terms that were columns already.
    int ExpandPending()
    {
        int direct = 0;
        while (pending.Count > 0)
        {
            (int index, int factor) = pending.Pop();
            for ((int k, int end) = increments[index]; k < end; k++)
            {
                Term term = increments.Terms[k];
                if (term.Source < increments.Columns)
                    direct++;
                Add(term, factor);
            }
        }
        return direct;
    }

    void Add(Term term, int factor)
    {
        (int a, int b) = arithmetic.Shorten(factor, term.A, term.B);
        int index = term.Source - increments.Columns;
        if (index < 0)
        {
            AddProduct(term.Source, (a, b));
        }
        else if (uses[index] > 0)
        {
            pending.Add((index, arithmetic.Product(a, b)));
        }
        else
        {
            for ((int k, int end) = expansions[~uses[index]]; k < end; k++)
            {
                (int column, int slot) = pool[k];
                AddProduct(column, arithmetic.Shorten(a, b, slot));
            }
        }
    }

    void AddProduct(int column, (int A, int B) product)
    {
        ref int last = ref lastProduct[column];
        if (last == 0)
            columns.Add(column);
        last = products.Add((product.A, product.B, last)) + 1;
    }

    void OpenSum(int column)
    {
        for (int next = lastProduct[column]; next > 0; next = products[next - 1].Next)
            arithmetic.Add(products[next - 1].A, products[next - 1].B);
        lastProduct[column] = 0;
    }
}
