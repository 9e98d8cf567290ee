package trigs.web;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import trigs.backend.Backend;
import trigs.backend.ColourResponse;
import trigs.backend.LossWeights;
import trigs.backend.Optimiser;
import trigs.backend.OptimiserState;
import trigs.backend.Rates;
import trigs.backend.Step;
import trigs.backend.View;
import trigs.image.Image;
import trigs.io.Reporter;
import trigs.math.Median;
import trigs.model.Gaussians;
import trigs.model.Group;
import trigs.model.Layout;
import trigs.motion.Trajectory;

/**
 * How much each Gaussian's values matter: changing one by d adds sensitivity x d^2 to the mean squared error of the
 * pictures. This is the diagonal of the Fisher information, averaged over each parameter group.
 *
 * <p>It is measured by training steps at a learning rate of zero, against pictures of noise. The L1 loss then gives
 * each pixel a random sign, so a gradient's expected square is the sum of the pixels' squared derivatives
 * (Hutchinson's estimator), and Adam's second moment collects those squares.
 *
 * @param ofGroups [Gaussian][{@link #GROUPS}]
 * @param viewsDrawn the number of measured views that drew each Gaussian
 */
record Sensitivity(float[] ofGroups, int[] viewsDrawn) {
    /** The groups that come before the motion's. */
    private static final int GROUPS = Group.OMEGA.ordinal();

    /** With this many views in each temporal scale, a moving Gaussian is measured some twenty times. */
    private static final double VIEWS_PER_DURATION = 6;

    private static final int MIN_VIEWS = 48;
    private static final int MAX_VIEWS_PER_SECOND = 120;
    private static final int MAX_CAMERAS = 200;
    private static final int MAX_PIXELS = 960 * 540;

    /** The still scene counts as seen for at most this many seconds, so a long take does not delay its first picture. */
    private static final double STILL_SECONDS = 5;

    /** For a model whose views are not known. */
    static Sensitivity unknown(int count) {
        return new Sensitivity(new float[count * GROUPS], new int[count]);
    }

    static Sensitivity measure(Segment segment, SampleViews samples, Backend backend, Reporter reporter) {
        Gaussians gaussians = segment.gaussians();
        Layout layout = gaussians.layout();
        List<View> views = samples.sample(segment, viewCount(segment, samples), MAX_PIXELS, 1);
        Rates none = new Rates(new float[layout.stride()], 1, -Float.MAX_VALUE, Float.MAX_VALUE);
        SplittableRandom random = new SplittableRandom(1);
        try (Optimiser optimiser = backend.optimiser(OptimiserState.fresh(gaussians.copy()));
                Reporter.Progress progress = reporter.begin("Measuring what matters", views.size())) {
            for (int i = 0; i < views.size(); i++) {
                Image noise = noise(views.get(i), random);
                // The loss is a mean, so this weight makes the squared gradient a mean of squares too.
                LossWeights weights = new LossWeights((float) Math.sqrt(noise.rgb().length), 0, 0, 0, 0);
                optimiser.step(new Step(views.get(i), noise, ColourResponse.NEUTRAL, layout.shDegree(), weights, none));
                progress.advanceTo(i + 1, "");
            }
            return fromMoments(optimiser.state(), segment, views.size());
        }
    }

    double of(int index, Group group) {
        return ofGroups[index * GROUPS + group.ordinal()];
    }

    private static int viewCount(Segment segment, SampleViews samples) {
        DoubleStream durations = IntStream.range(0, segment.gaussians().count())
                .filter(i -> !segment.gaussians().isStill(i))
                .mapToDouble(i -> new Trajectory(segment.gaussians(), i).duration());
        double perSecond =
                Math.min(MAX_VIEWS_PER_SECOND, VIEWS_PER_DURATION / Median.upper(durations, Double.POSITIVE_INFINITY));
        int forCameras = Math.max(MIN_VIEWS, 2 * Math.min(MAX_CAMERAS, samples.cameraCount()));
        return Math.max(forCameras, (int) (perSecond * (segment.end() - segment.start())));
    }

    /** Each value lies far above or far below any colour. */
    private static Image noise(View view, SplittableRandom random) {
        Image noise = new Image(view.camera().width(), view.camera().height());
        float[] values = noise.rgb();
        for (int i = 0; i < values.length; i++) {
            values[i] = (random.nextInt() & 8) - 3.5f;
        }
        return noise;
    }

    private static Sensitivity fromMoments(OptimiserState state, Segment segment, int views) {
        Gaussians gaussians = segment.gaussians();
        Sensitivity result = unknown(gaussians.count());
        List<Group> groups = Arrays.stream(Group.values(), 0, GROUPS).toList();
        double stillShare = Math.min(1, STILL_SECONDS / (segment.end() - segment.start()));
        for (int i = 0; i < gaussians.count(); i++) {
            int drawn = (int) state.tallies()[i * OptimiserState.TALLIES + OptimiserState.UPDATES];
            result.viewsDrawn[i] = drawn;
            if (drawn == 0) {
                continue;
            }
            // Adam's bias correction gives the mean over the views that drew the Gaussian; the others add nothing.
            double scale =
                    (gaussians.isStill(i) ? stillShare : 1) * drawn / views / (1 - Math.pow(Optimiser.BETA2, drawn));
            int column = i * gaussians.stride();
            for (Group group : groups) {
                int width = gaussians.layout().width(group);
                for (int k = 0; k < width; k++) {
                    result.ofGroups[i * GROUPS + group.ordinal()] +=
                            (float) (scale * state.secondMoments()[column++] / width);
                }
            }
        }
        return result;
    }
}
