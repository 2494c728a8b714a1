using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace Examples;

/// <summary>The examples' plots, in one style. They are saved as SVG, which needs no fonts or native libraries.</summary>
sealed class Chart(string title, string across, string up)
{
    public const string Folder = "plots";

    static readonly OxyColor Ink = OxyColor.Parse("#24292F"),
        Faint = OxyColor.Parse("#E6E8EB");

    /// <summary>Okabe and Ito's colours, which colour-blind readers can tell apart.</summary>
    static readonly OxyColor[] Palette =
    [
        .. new[] { "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00" }.Select(OxyColor.Parse),
    ];

    readonly PlotModel plot = new()
    {
        Title = title,
        TitleFontSize = 17,
        DefaultFont = "Arial, Helvetica, sans-serif",
        DefaultFontSize = 14,
        TextColor = Ink,
        Background = OxyColors.White,
        Padding = new(12, 12, 24, 8),
        PlotAreaBorderThickness = new(0),
        Axes = { Axis(across, AxisPosition.Bottom), Axis(up, AxisPosition.Left) },
        Legends =
        {
            new Legend
            {
                LegendPlacement = LegendPlacement.Outside,
                LegendPosition = LegendPosition.BottomCenter,
                LegendOrientation = LegendOrientation.Horizontal,
            },
        },
    };

    int coloursUsed;

    public Chart Line(string? name, IEnumerable<(double X, double Y)> points) =>
        Add(
            new LineSeries
            {
                Title = name,
                ItemsSource = Convert(points),
                Color = NextColour(),
                StrokeThickness = 2.5,
            }
        );

    /// <summary>A dashed line for reference, such as a limit.</summary>
    public Chart Guide(string? name, IEnumerable<(double X, double Y)> points) =>
        Add(
            new LineSeries
            {
                Title = name,
                ItemsSource = Convert(points),
                Color = Ink,
                StrokeThickness = 1.2,
                LineStyle = LineStyle.Dash,
            }
        );

    public Chart Dots(string? name, IEnumerable<(double X, double Y)> points) =>
        Add(
            new LineSeries
            {
                Title = name,
                ItemsSource = Convert(points),
                LineStyle = LineStyle.None,
                MarkerType = MarkerType.Circle,
                MarkerSize = 5.5,
                MarkerFill = Ink,
            }
        );

    /// <summary>An area stacked on the one before it, which must have the same X values.</summary>
    public Chart Layer(string name, IEnumerable<(double X, double Y)> points)
    {
        DataPoint[] own = Convert(points);
        DataPoint[] floor =
        [
            .. plot.Series.OfType<AreaSeries>().LastOrDefault()?.Points
                ?? own.Select(point => new DataPoint(point.X, 0)),
        ];
        var layer = new AreaSeries
        {
            Title = name,
            Fill = OxyColor.FromAColor(200, NextColour()),
            Color = OxyColors.Transparent,
            Color2 = OxyColors.Transparent,
        };
        layer.Points.AddRange(own.Zip(floor, (point, below) => new DataPoint(point.X, below.Y + point.Y)));
        layer.Points2.AddRange(floor);
        plot.Axes[1].Minimum = 0;
        return Add(layer);
    }

    public Chart LabelAcross(double step, Func<double, string> label)
    {
        (plot.Axes[0].MajorStep, plot.Axes[0].LabelFormatter) = (step, label);
        return this;
    }

    public void Save(string name)
    {
        string path = Path.Combine(Directory.CreateDirectory(Folder).FullName, $"{name}.svg");
        using FileStream file = File.Create(path);
        new SvgExporter
        {
            Width = 640,
            Height = 420,
            TextMeasurer = new Ruler(),
            UseVerticalTextAlignmentWorkaround = true,
        }.Export(plot, file);
        Console.WriteLine($"Saved {path}");
    }

    static DataPoint[] Convert(IEnumerable<(double X, double Y)> points) =>
        [.. points.Select(point => new DataPoint(point.X, point.Y))];

    static LinearAxis Axis(string name, AxisPosition position) =>
        new()
        {
            Title = name,
            Position = position,
            AxisTitleDistance = 10,
            AxisTickToLabelDistance = 6,
            IntervalLength = position == AxisPosition.Left ? 45 : 60,
            TickStyle = TickStyle.None,
            MajorGridlineStyle = LineStyle.Solid,
            MajorGridlineColor = Faint,
            MinimumPadding = position == AxisPosition.Left ? 0.04 : 0,
            MaximumPadding = position == AxisPosition.Left ? 0.04 : 0,
        };

    OxyColor NextColour() => Palette[coloursUsed++ % Palette.Length];

    Chart Add(Series series)
    {
        plot.Series.Add(series);
        return this;
    }

    /// <summary>Leaves room for text in whatever font the viewer has. OxyPlot's own measure is too narrow, and legends are cut off.</summary>
    sealed class Ruler() : PdfRenderContext(1, 1, OxyColors.White)
    {
        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
            new(
                fontSize * (0.5 + 0.5 * (text?.Length ?? 0)),
                base.MeasureText(text, fontFamily, fontSize, fontWeight).Height
            );
    }
}
