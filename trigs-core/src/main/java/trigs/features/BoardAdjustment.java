package trigs.features;

import static trigs.features.BoardEquations.UNKNOWNS;
import static trigs.features.BundleAdjustment.CAUCHY;
import static trigs.features.CameraParameters.COUNT;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import trigs.api.Internal;
import trigs.camera.Pose;
import trigs.features.BoardScene.Sight;
import trigs.features.BoardScene.Stance;
import trigs.math.Mat3;
import trigs.math.Vec3;

/**
 * Moves cameras, their clocks and a board to lessen the reprojection errors. Where {@link BundleAdjustment} moves each
 * point alone, this moves the board as one body, so a single camera can find its lens and a rig has true units.
 *
 * @param expected the cameras on which the priors are centred
 * @param delayDeviations for each camera, the prior on its delay in seconds; zero fixes it
 * @param noise the standard deviation of a mark, in pixels
 */
@Internal
public record BoardAdjustment(List<LensCamera> expected, List<Priors> priors, double[] delayDeviations, double noise) {
    /**
     * One camera's standard deviations, as far as noise explains them.
     *
     * @param rotation in radians, against the first camera whose pose is fixed
     * @param focal as a share of the focal length
     * @param delay in seconds
     */
    public record Doubt(double rotation, double focal, double delay) {}

    /** Levenberg-Marquardt with a Cauchy loss, for at most {@code steps} steps. */
    public BoardScene adjust(BoardScene start, int steps) {
        BoardScene scene = start;
        double cost = cost(scene);
        double damping = 1e-4;
        for (int step = 0; step < steps && damping < 1e3; step++) {
            BoardScene from = scene;
            BoardEquations equations = equations(from, damping);
            BoardScene trial = equations
                    .solve()
                    .map(solution -> stepped(from, equations, solution))
                    .orElse(from);
            double gain = cost - cost(trial);
            if (gain > 0) {
                scene = trial;
                cost -= gain;
            }
            if (gain > 0 && gain < 0.01 && damping < 1e-5) {
                break;
            }
            damping = gain > 0 ? Math.max(1e-9, damping / 10) : damping * 30;
        }
        return scene;
    }

    /** Twice the negative log-likelihood of the marks and the priors, up to a constant. */
    public double cost(BoardScene scene) {
        double cost = 0;
        for (Stance stance : scene.stances()) {
            for (Sight sight : stance.sights()) {
                double[][] rows = BoardEquations.rows(scene, stance, sight, noise);
                for (int mark = 0; mark < sight.marks().size(); mark++) {
                    cost += CAUCHY * CAUCHY * StrictMath.log1p(BoardEquations.excess(rows, mark));
                }
            }
        }
        for (int camera = 0; camera < expected.size(); camera++) {
            double[] off = offsets(scene, camera);
            double[] deviations = deviations(camera);
            for (int i = 0; i < UNKNOWNS; i++) {
                cost += deviations[i] == 0 ? 0 : off[i] * off[i] / (deviations[i] * deviations[i]);
            }
        }
        return cost;
    }

    /** For each camera. All are infinite if the marks do not decide the scene. */
    public List<Doubt> doubts(BoardScene scene) {
        Optional<DMatrixRMaj> covariance = equations(scene, 0).covariance();
        double[] variances = IntStream.range(0, expected.size() * UNKNOWNS)
                .mapToDouble(i -> covariance.map(matrix -> matrix.get(i, i)).orElse(Double.POSITIVE_INFINITY))
                .toArray();
        return IntStream.range(0, expected.size())
                .map(camera -> camera * UNKNOWNS)
                .mapToObj(first -> new Doubt(
                        Math.sqrt(variances[first] + variances[first + 1] + variances[first + 2]),
                        Math.sqrt(variances[first + CameraParameters.FOCAL]),
                        Math.sqrt(variances[first + COUNT])))
                .toList();
    }

    private double[] deviations(int camera) {
        double[] all = Arrays.copyOf(priors.get(camera).deviations(), UNKNOWNS);
        all[COUNT] = delayDeviations[camera];
        return all;
    }

    private double[] offsets(BoardScene scene, int camera) {
        double[] all = Arrays.copyOf(
                CameraParameters.difference(
                        expected.get(camera), scene.cameras().get(camera)),
                UNKNOWNS);
        all[COUNT] = scene.delays()[camera];
        return all;
    }

    private BoardEquations equations(BoardScene scene, double damping) {
        BoardEquations equations = new BoardEquations(expected.size(), damping);
        scene.stances().forEach(stance -> equations.add(scene, stance, noise));
        for (int camera = 0; camera < expected.size(); camera++) {
            double[] off = offsets(scene, camera);
            double[] deviations = deviations(camera);
            for (int i = 0; i < UNKNOWNS; i++) {
                equations.addPrior(camera * UNKNOWNS + i, off[i], deviations[i]);
            }
        }
        return equations;
    }

    private static BoardScene stepped(BoardScene scene, BoardEquations equations, double[] solution) {
        List<LensCamera> cameras = new ArrayList<>();
        double[] delays = scene.delays().clone();
        for (int camera = 0; camera < delays.length; camera++) {
            double[] change = Arrays.copyOfRange(solution, camera * UNKNOWNS, (camera + 1) * UNKNOWNS);
            cameras.add(CameraParameters.changed(scene.cameras().get(camera), change));
            delays[camera] += change[COUNT];
        }
        List<Stance> stances = new ArrayList<>();
        for (Stance stance : scene.stances()) {
            double[] step = equations.stanceStep(stances.size(), solution);
            stances.add(new Stance(
                    new Pose(
                            Mat3.ofRotationVector(new Vec3(step[0], step[1], step[2]))
                                    .times(stance.pose().rotation()),
                            stance.pose().translation().plus(new Vec3(step[3], step[4], step[5]))),
                    stance.sights()));
        }
        return new BoardScene(cameras, delays, stances);
    }
}
