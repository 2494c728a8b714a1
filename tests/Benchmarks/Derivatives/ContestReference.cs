using System.Runtime.CompilerServices;

namespace QepGen.Benchmarks.Derivatives;

internal sealed class ContestReference(Contest model) : Reference(3, 1, 3)
{
    // Row i of H has own[i] on the diagonal and cross[i] elsewhere.
    readonly double[] own = new double[3],
        cross = new double[3],
        gradient = new double[3];

    public override void Compute(double[] x, double[] multipliers)
    {
        double a = x[0],
            b = x[1],
            c = x[2],
            inverse = 1 / (1 + a + b + c),
            stake = model.Prize * inverse;
        double curvature = 2 * (Contest.Fatigue + multipliers[0]);
        Rows[0] = a * a + b * b + c * c - Contest.Limit;
        Player(0, a, stake, inverse, curvature);
        Player(1, b, 0.8 * stake, inverse, curvature);
        Player(2, c, 0.6 * stake, inverse, curvature);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    void Player(int i, double effort, double stake, double inverse, double curvature)
    {
        double gain = stake * (1 - effort * inverse),
            bend = 2 * gain * inverse;
        Goals[i] = (stake - 1 - Contest.Fatigue * effort) * effort;
        Field[i] = 1 + 2 * Contest.Fatigue * effort - gain;
        (own[i], cross[i], gradient[i]) = (bend + curvature, bend - stake * inverse, 2 * effort);
    }

    public override double[] Multiply(double[] direction)
    {
        double[] product = new double[4];
        double sum = direction[..3].Sum();
        for (int i = 0; i < 3; i++)
        {
            product[i] = own[i] * direction[i] + cross[i] * (sum - direction[i]) + gradient[i] * direction[3];
            product[3] += gradient[i] * direction[i];
        }
        return product;
    }
}
