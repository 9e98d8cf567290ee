package trigs.features;

import static trigs.features.CameraParameters.ASPECT;
import static trigs.features.CameraParameters.COUNT;
import static trigs.features.CameraParameters.FOCAL;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import trigs.camera.Camera;
import trigs.features.Track.Observation;
import trigs.math.Vec3;

/**
 * Moves cameras and points to lessen the reprojection errors, by Levenberg-Marquardt with a Cauchy loss. Unlike
 * BoofCV's, it takes priors, which keep values that the pictures do not decide near where they were expected.
 */
public final class BundleAdjustment {
    /** The error, in standard deviations, at which the Cauchy loss halves an observation's weight. */
    static final double CAUCHY = 2;

    private static final double MIN_DAMPING = 1e-9;

    private final List<LensCamera> expected;
    private final double[][] deviations;
    private final double noise;

    /** [camera][parameter]: the number of its unknown, or -1 if it is fixed. */
    private final int[][] unknowns;

    private int unknownCount;

    /**
     * @param expected the cameras on which the priors are centred
     * @param noise the standard deviation of a typical observation, in pixels
     */
    public BundleAdjustment(List<LensCamera> expected, Priors priors, double noise) {
        this(
                expected,
                Collections.nCopies(expected.size(), priors),
                IntStream.range(0, expected.size()).toArray(),
                noise);
    }

    /**
     * @param priors for each camera
     * @param lenses for each camera, the first camera whose focal length and distortion change together with its own
     */
    public BundleAdjustment(List<LensCamera> expected, List<Priors> priors, int[] lenses, double noise) {
        this.expected = expected;
        this.noise = noise;
        deviations = priors.stream().map(Priors::deviations).toArray(double[][]::new);
        unknowns = new int[expected.size()][COUNT];
        for (int camera = 0; camera < unknowns.length; camera++) {
            for (int i = 0; i < COUNT; i++) {
                int owner = i == ASPECT ? firstOfSize(camera) : i == FOCAL || i > FOCAL + 2 ? lenses[camera] : camera;
                unknowns[camera][i] =
                        deviations[camera][i] == 0 ? -1 : owner != camera ? unknowns[owner][i] : unknownCount++;
            }
        }
    }

    /** Takes at most {@code steps} steps; 20 are enough from a few degrees off. */
    public Bundle adjust(Bundle start, int steps) {
        Bundle bundle = start;
        double cost = cost(bundle);
        double damping = 1e-5;
        for (int step = 0; step < steps && damping < 1e3; step++) {
            NormalEquations equations = equations(bundle, damping);
            Optional<Bundle> trial = stepFrom(bundle, equations);
            double trialCost = trial.map(this::cost).orElse(Double.NaN);
            if (trialCost < cost) {
                boolean converged = cost - trialCost < 2e-5 * cost && damping < 1e-6;
                bundle = trial.orElseThrow();
                cost = trialCost;
                damping = Math.max(MIN_DAMPING, damping / 10);
                if (converged) {
                    break;
                }
            } else if (trialCost < cost * (1 + 1e-7)) {
                break;
            } else {
                damping *= 30;
            }
        }
        return bundle;
    }

    /** Twice the negative log-likelihood of the observations and the priors, up to a constant. */
    public double cost(Bundle bundle) {
        double cost = 0;
        for (Track track : bundle.tracks()) {
            for (Observation seen : track.observations()) {
                double error = Math.min(1e4, seen.error(bundle.cameras(), track.position()));
                double relative = error / (CAUCHY * noise * seen.noise());
                cost += CAUCHY * CAUCHY * StrictMath.log1p(relative * relative);
            }
        }
        for (int camera = 0; camera < unknowns.length; camera++) {
            double[] off = CameraParameters.difference(
                    expected.get(camera), bundle.cameras().get(camera));
            for (int i = 0; i < COUNT; i++) {
                double relative = unknowns[camera][i] < 0 ? 0 : off[i] / deviations[camera][i];
                cost += relative * relative;
            }
        }
        return cost;
    }

    /**
     * For each camera, the standard deviation in radians of its rotation against the mean of all that may turn, as far
     * as noise explains it. Infinite if the observations do not decide the rig.
     */
    public double[] rotationDeviations(Bundle bundle) {
        double[] variances = new double[unknowns.length];
        int[] turning = IntStream.range(0, unknowns.length)
                .filter(camera -> unknowns[camera][0] >= 0)
                .toArray();
        NormalEquations equations = equations(bundle, MIN_DAMPING);
        for (int camera : turning) {
            for (int axis = 0; axis < 3; axis++) {
                // Against the mean, a turn of the whole rig cancels.
                double[] contrast = new double[unknownCount];
                for (int other : turning) {
                    contrast[unknowns[other][axis]] = (other == camera ? 1 : 0) - 1.0 / turning.length;
                }
                variances[camera] += equations.variance(contrast);
            }
        }
        return Arrays.stream(variances).map(Math::sqrt).toArray();
    }

    /** The first camera that has this camera's picture size and a free aspect ratio. */
    private int firstOfSize(int camera) {
        Camera own = expected.get(camera).pinhole();
        return IntStream.range(0, camera)
                .filter(other -> deviations[other][ASPECT] != 0
                        && expected.get(other).pinhole().width() == own.width()
                        && expected.get(other).pinhole().height() == own.height())
                .findFirst()
                .orElse(camera);
    }

    private NormalEquations equations(Bundle bundle, double damping) {
        NormalEquations equations = new NormalEquations(unknowns, unknownCount, damping);
        equations.add(bundle, noise);
        for (int camera = 0; camera < unknowns.length; camera++) {
            double[] off = CameraParameters.difference(
                    expected.get(camera), bundle.cameras().get(camera));
            for (int i = 0; i < COUNT; i++) {
                if (unknowns[camera][i] >= 0) {
                    equations.addPrior(unknowns[camera][i], off[i], deviations[camera][i]);
                }
            }
        }
        return equations;
    }

    private Optional<Bundle> stepFrom(Bundle bundle, NormalEquations equations) {
        return equations.solve().map(solution -> {
            List<LensCamera> cameras = new ArrayList<>();
            for (int camera = 0; camera < unknowns.length; camera++) {
                double[] change = Arrays.stream(unknowns[camera])
                        .mapToDouble(unknown -> unknown < 0 ? 0 : solution[unknown])
                        .toArray();
                cameras.add(CameraParameters.changed(bundle.cameras().get(camera), change));
            }
            List<Track> tracks = new ArrayList<>();
            for (Track track : bundle.tracks()) {
                Vec3 move = equations.pointStep(tracks.size(), solution);
                tracks.add(new Track(track.position().plus(move), track.observations()));
            }
            return new Bundle(cameras, tracks);
        });
    }
}
