using System.Reflection;
using QepGen.Derivatives;
using QepGen.Generated;

namespace QepGen.Generator.Tests;

/// <summary>Reads values and derivatives from a compiled model, as the solver does.</summary>
internal sealed class Probe
{
    public Probe(Assembly assembly, string type)
    {
        Instance = Activator.CreateInstance(assembly.GetType(type, throwOnError: true), nonPublic: true);
        System = new ModelSystem(
            (Model)
                Instance
                    .GetType()
                    .GetMethod("QepGenModel", BindingFlags.Instance | BindingFlags.NonPublic)
                    .Invoke(Instance, null)
        );
        System.Refresh();
    }

    public object Instance { get; }

    public ModelSystem System { get; }

    /// <summary>The value, gradient and Hessian of the objective 'double F(Point x)' with this body.</summary>
    public static (double Value, double[] Gradient, double[][] Hessian) Objective(string body, params double[] x)
    {
        var probe = new Probe(
            Build.Of($"[Qep({x.Length})] partial class Model {{ [Objective] double F(Point x) {body} }}").Load(),
            "Model"
        );
        (double[] gradient, double[][] hessian) = probe.At(x, []);
        return (probe.System.Objective, gradient, hessian);
    }

    public T Member<T>(string property) => (T)Instance.GetType().GetProperty(property).GetValue(Instance);

    /// <summary>r = F + Gλ, and the matrix [H G; J 0].</summary>
    public (double[] Residual, double[][] Matrix) At(double[] x, double[] multipliers)
    {
        System.Evaluate(x);
        double[] residual = new double[x.Length];
        System.CombineGradients(multipliers, residual);
        for (int k = 0; k < x.Length; k++)
            residual[k] += System.Field[k];
        System.Differentiate(1, multipliers);
        return (residual, QepGen.Tests.Derivatives.Assembly.Reduced.Matrix(System));
    }
}
