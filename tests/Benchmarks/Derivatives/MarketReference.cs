namespace QepGen.Benchmarks.Derivatives;

internal sealed class MarketReference(Market model) : Reference(model.Count, 1, model.Count)
{
    // H is diagonal, plus a column that multiplies the change in supply.
    readonly double[] diagonal = new double[model.Count];
    readonly double[] bySupply = new double[model.Count];

    public override void Compute(double[] x, double[] multipliers)
    {
        Producer[] producers = model.Producers;
        double[] field = Field;
        double[] goals = Goals;
        double[] own = diagonal;
        double[] shared = bySupply;
        double supply = 0;
        double water = 0;
        for (int i = 0; i < x.Length; i++)
        {
            supply += x[i];
            water += producers[i].Water * x[i];
        }
        Rows[0] = water / x.Length - model.Quota;

        double price = Market.Scale * Math.Pow(supply / x.Length, Market.Exponent);
        double slope = Market.Exponent * price / supply;
        double curvature = (Market.Exponent - 1) * slope / supply;
        for (int i = 0; i < x.Length; i++)
        {
            double q = x[i];
            double steepness = producers[i].Steepness;
            double margin = price - producers[i].UnitCost;
            double net = steepness - slope;
            goals[i] = (margin - 0.5 * steepness * q) * q;
            field[i] = net * q - margin;
            own[i] = net;
            shared[i] = -slope - curvature * q;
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
