package trigs.eval;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import trigs.camera.Camera;
import trigs.camera.Feed;
import trigs.camera.Pose;
import trigs.camera.Rig;
import trigs.io.InputException;
import trigs.io.Npy;
import trigs.math.Mat3;
import trigs.math.Vec3;
import trigs.math.Workers;
import trigs.model.Gaussians;
import trigs.model.Group;
import trigs.model.Layout;
import trigs.model.MotionModel;
import trigs.testing.Turntable;

/** Points turn about the z axis at 2 radians a second. Frames are 1/8 s apart, and a pixel is about 1 cm. */
class TrueTracksTest {
    private static final Camera CAMERA =
            new Camera(64, 64, 1000, 1000, 32, 32, new Pose(Mat3.IDENTITY, new Vec3(0, 0, 10)));
    private static final Rig RIG = new Rig(List.of(new Feed("0", CAMERA, false, 5, 0)), 5, 8, Vec3.ZERO);
    private static final double CHORD = 2 * Math.sin(0.25);

    @TempDir
    Path folder;

    /** The model's time 0 is frame 3 of the file. */
    private TrackScore score(Gaussians gaussians, double... radii) {
        double[] positions = new double[8 * radii.length * 3];
        for (int i = 0; i < positions.length; i += 3) {
            int frame = i / 3 / radii.length;
            double angle = 2 * (frame - 3) / 8.0;
            positions[i] = radii[i / 3 % radii.length] * Math.cos(angle);
            positions[i + 1] = radii[i / 3 % radii.length] * Math.sin(angle);
        }
        Path file = folder.resolve("tracks.npy");
        new Npy(new int[] {8, radii.length, 3}, positions).write(file);
        try (Workers workers = new Workers(2)) {
            return new TrueTracks(file).score(gaussians, RIG, 3, workers);
        }
    }

    /** Needles along x at (1.2, 0, 0), which cover radius 1 only along their length. */
    private static Gaussians needles(double... spins) {
        Gaussians gaussians = new Gaussians(new Layout(MotionModel.TRIGS, true, 0), spins.length);
        for (int i = 0; i < spins.length; i++) {
            gaussians.set(i, Group.POSITION, new Vec3(1.2, 0, 0));
            gaussians.set(i, Group.LOG_SCALE, new Vec3(Math.log(0.2), -8, -8));
            gaussians.set(i, Group.ROTATION, 0, 1);
            gaussians.set(i, Group.LOG_DURATION, 0, Math.log(3));
            gaussians.set(i, Group.OMEGA, new Vec3(0, 0, spins[i]));
        }
        return gaussians;
    }

    @Test
    void carriesAPointOffCentreByTheGaussiansTurn() {
        TrackScore score = score(needles(2), 1);
        assertThat(score.error()).isCloseTo(0, within(1e-6));
        assertThat(score.travel()).isCloseTo(CHORD, within(1e-9));
        assertThat(score.duration()).isCloseTo(3, within(1e-5));
    }

    @Test
    void countsPointsThatNothingCoversAndSkipsUnknownOnes() {
        TrackScore score = score(needles(2), 1, 3, 4, Double.NaN);
        assertThat(score.covered()).isEqualTo(1 / 3.0);
        assertThat(score.error()).isInfinite();
    }

    @Test
    void weighsGaussiansByOpacity() {
        Gaussians gaussians = needles(2, 0);
        gaussians.set(0, Group.OPACITY, 0, Math.log(3));
        gaussians.set(1, Group.OPACITY, 0, -Math.log(3));
        gaussians.set(1, Group.LOG_DURATION, 0, 1);
        // The idle needle has a quarter of the weight in the first span, and is left behind in the second.
        TrackScore score = score(gaussians, 1);
        assertThat(score.error()).isCloseTo(CHORD / 4 / 2, within(1e-6));
        assertThat(score.duration()).isCloseTo(3, within(1e-5));
    }

    /** The second and third points stand still in truth, so the model's disc takes them away by a known chord. */
    @Test
    void followsPointsForOneSecondAndGivesNoFigureForALongerTimeThanTheClip() {
        Vec3 start = new Vec3(0.4, 0, 0);
        double[] positions = new double[41 * 9];
        for (int i = 0; i < positions.length; i++) {
            positions[i] = Turntable.carried(start, i % 9 < 3 ? Math.floorDiv(i, 9) / 20.0 : 0)
                    .get(i % 3);
        }
        Path file = folder.resolve("tracks.npy");
        new Npy(new int[] {41, 3, 3}, positions).write(file);

        try (Workers workers = new Workers(2)) {
            TrackScore score = new TrueTracks(file)
                    .score(Turntable.gaussians(2), new Rig(RIG.feeds(), 41, 20, Vec3.ZERO), 0, workers);
            assertThat(score.errorAfter1s()).isCloseTo(0.8 * Math.sin(0.75), within(0.01));
            assertThat(score.errorAfter5s()).isNaN();
        }
    }

    @Test
    void refusesAnotherShape() {
        Path file = folder.resolve("flat.npy");
        new Npy(new int[] {2, 3}, new double[6]).write(file);
        assertThatThrownBy(() -> new TrueTracks(file))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("[2, 3]");
    }
}
