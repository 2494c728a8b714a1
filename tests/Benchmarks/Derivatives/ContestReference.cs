using System.Runtime.CompilerServices;

namespace QepGen.Benchmarks.Derivatives;

internal sealed class ContestReference(Contest model) : Reference(3, 1, 3)
{
    // Row i of H has own[i] on the diagonal and cross[i] elsewhere.
    readonly double[] own = new double[3];
    readonly double[] cross = new double[3];
    readonly double[] gradient = new double[3];

    public override void Compute(double[] x, double[] multipliers)
    {
        double a = x[0];
        double b = x[1];
        double c = x[2];
        double inverse = 1 / (1 + a + b + c);
        double stake = model.Prize * inverse;
        double curvature = 2 * (Contest.Fatigue + multipliers[0]);
        Rows[0] = a * a + b * b + c * c - Contest.Limit;
        Player(0, a, stake, inverse, curvature);
        Player(1, b, 0.8 * stake, inverse, curvature);
        Player(2, c, 0.6 * stake, inverse, curvature);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    void Player(int i, double effort, double stake, double inverse, double curvature)
    {
        double gain = stake * (1 - effort * inverse);
        double gainFall = 2 * gain * inverse;
        Goals[i] = (stake - 1 - Contest.Fatigue * effort) * effort;
        Field[i] = 1 + 2 * Contest.Fatigue * effort - gain;
        own[i] = gainFall + curvature;
        cross[i] = gainFall - stake * inverse;
        gradient[i] = 2 * effort;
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
