using QepGen.Numerics;

namespace QepGen.Derivatives.Assembly;

/// <summary>One row of the matrix while it is being expanded: its columns, and for each the products that add up to its entry.</summary>
internal sealed class SparseAccumulator
{
    // Lists of products are numbered from 1.
    const int EndOfList = 0;

    /// <summary>The columns that have an entry, in the order in which they were met.</summary>
    public readonly FlatList<int> Columns = new();

    readonly BlockList<int> lastProduct = new();
    readonly BlockList<Link> products = new();

    public SparseAccumulator(int columns)
    {
        for (int column = 0; column < columns; column++)
            AddColumn();
    }

    /// <summary>Widens the matrix, and returns the new column.</summary>
    public int AddColumn() => lastProduct.Add(EndOfList);

    public void Add(int column, Product product)
    {
        ref int last = ref lastProduct[column];
        if (last == EndOfList)
            Columns.Add(column);
        last = products.Add(new(product, last)) + 1;
    }

    /// <summary>Moves a column's products to the builder's open sum.</summary>
    public void MoveTo(ProgramBuilder builder, int column)
    {
        int next = lastProduct[column];
        lastProduct[column] = EndOfList;
        while (next != EndOfList)
        {
            Link link = products[next - 1];
            builder.Add(link.Product.Left, link.Product.Right);
            next = link.Next;
        }
    }

    /// <summary>Starts the next row, once every column has been moved.</summary>
    public void Clear()
    {
        Columns.Count = 0;
        products.Count = 0;
    }

    readonly struct Link(Product product, int next)
    {
        public readonly Product Product = product;
        public readonly int Next = next;
    }
}
