namespace QepGen.Benchmarks.Derivatives;

internal sealed class MarketReference(Market model) : Reference(model.Count, 1, model.Count)
{
    // H is diagonal, plus a column that multiplies the change in supply.
    readonly double[] diagonal = new double[model.Count],
        bySupply = new double[model.Count];

    public override void Compute(double[] x, double[] multipliers)
    {
        (Producer[] producers, double[] field, double[] goals, double[] own, double[] shared) = (
            model.Producers,
            Field,
            Goals,
            diagonal,
            bySupply
        );
        double supply = 0,
            water = 0;
        for (int i = 0; i < x.Length; i++)
        {
            supply += x[i];
            water += producers[i].Water * x[i];
        }
        Rows[0] = water / x.Length - model.Quota;

        double price = Market.Scale * Math.Pow(supply / x.Length, Market.Exponent);
        double slope = Market.Exponent * price / supply,
            bend = (Market.Exponent - 1) * slope / supply;
        for (int i = 0; i < x.Length; i++)
        {
            double q = x[i],
                steepness = producers[i].Steepness,
                margin = price - producers[i].UnitCost,
                net = steepness - slope;
            goals[i] = (margin - 0.5 * steepness * q) * q;
            field[i] = net * q - margin;
            own[i] = net;
            shared[i] = -slope - bend * q;
        }
    }

    public override double[] Multiply(double[] direction)
    {
        int n = model.Count;
        double[] product = new double[n + 1];
        double supply = direction[..n].Sum();
        for (int i = 0; i < n; i++)
        {
            double gradient = model.Producers[i].Water / n;
            product[i] = diagonal[i] * direction[i] + bySupply[i] * supply + gradient * direction[n];
            product[n] += gradient * direction[i];
        }
        return product;
    }
}
