package trigs.features;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import trigs.camera.Camera;
import trigs.camera.Pose;
import trigs.features.Match.Keypoint;
import trigs.features.Track.Observation;
import trigs.math.Vec3;

class BundleAdjustmentTest {
    private static final double FREE = Priors.FREE;

    private static LensCamera camera(int number, boolean fisheye) {
        Vec3 eye = new Vec3(4 * Math.sin(0.4 * number), -4 * Math.cos(0.4 * number), number % 3);
        Pose pose = Pose.lookingAt(eye, new Vec3(0.3 * number, 0, 0), new Vec3(0, 0, 1));
        return new LensCamera(new Camera(640, 480, 400, 402, 325, 236, pose), -0.1, 0.02, fisheye);
    }

    /** Every tenth track has one observation that is far off. */
    private static List<Track> tracks(List<LensCamera> cameras, double noise) {
        Random random = new Random(3);
        List<Track> tracks = new ArrayList<>();
        for (int i = 0; i < 300; i++) {
            Vec3 point = new Vec3(random.nextDouble(-2, 2), random.nextDouble(-2, 2), random.nextDouble(-2, 2));
            List<Observation> observations = new ArrayList<>();
            for (int camera = 0; camera < cameras.size(); camera++) {
                Vec3 seen = cameras.get(camera).project(point);
                double x = seen.x() + noise * random.nextGaussian() + (i == 10 * (i / 10) && camera == i % 6 ? 30 : 0);
                double y = seen.y() + noise * random.nextGaussian();
                observations.add(new Observation(camera, new Keypoint(x, y, Keypoint.STILL, 1), 1));
            }
            tracks.add(new Track(point, observations));
        }
        return tracks;
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void derivativesMatchFiniteDifferences(boolean fisheye) {
        LensCamera camera = camera(2, fisheye);
        Vec3 point = new Vec3(-1, 0.5, 1.5);
        double[] jacobian = new double[2 * CameraParameters.COUNT];
        CameraParameters.differentiate(camera, point, jacobian);
        for (int i = 0; i < CameraParameters.COUNT; i++) {
            double[] change = new double[CameraParameters.COUNT];
            change[i] = 1e-7;
            LensCamera changed = CameraParameters.changed(camera, change);
            Vec3 slope = changed.project(point).minus(camera.project(point)).times(1e7);
            assertThat(jacobian[i]).isCloseTo(slope.x(), within(1e-3));
            assertThat(jacobian[CameraParameters.COUNT + i]).isCloseTo(slope.y(), within(1e-3));
            assertThat(CameraParameters.difference(camera, changed)).containsExactly(change, within(1e-12));
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aRayLeadsBackToItsPixel(boolean fisheye) {
        LensCamera camera = camera(1, fisheye);
        Vec3 point = camera.pose().centre().plus(camera.direction(10, 20).times(3));
        assertThat(camera.error(point, 10, 20)).isLessThan(1e-6);
    }

    @Test
    void recoversATurnedCameraAndItsLensDespiteOutliers() {
        List<LensCamera> truth = new ArrayList<>();
        for (int i = 0; i < 6; i++) {
            truth.add(camera(i, false));
        }
        List<LensCamera> given = new ArrayList<>(truth);
        given.set(2, CameraParameters.changed(truth.get(2), new double[] {
            0.04, -0.02, 0, 0.05, 0, 0, 0.05, 0.01, 0, 0.05, 0, 0
        }));
        List<Priors> priors = new ArrayList<>(List.of(Priors.FIXED, Priors.FIXED));
        priors.addAll(List.of(new Priors(FREE, FREE, FREE, FREE, FREE, 0), Priors.FIXED, Priors.FIXED, Priors.FIXED));

        Bundle adjusted = new BundleAdjustment(given, priors, new int[] {0, 1, 2, 3, 4, 5}, 0.1)
                .adjust(new Bundle(given, tracks(truth, 0.1)), 30);

        assertThat(CameraParameters.difference(truth.get(2), adjusted.cameras().get(2)))
                .containsExactly(new double[CameraParameters.COUNT], within(0.002));
        assertThat(adjusted.medianError()).isBetween(0.08, 0.14);
    }

    @Test
    void aTightPriorHoldsACameraAgainstItsObservations() {
        List<LensCamera> truth = List.of(camera(0, false), camera(1, false), camera(2, false));
        List<LensCamera> given = new ArrayList<>(truth);
        given.set(1, CameraParameters.changed(truth.get(1), new double[] {0.002, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0}));
        Bundle start = new Bundle(given, tracks(truth, 0));

        Bundle tight = new BundleAdjustment(given, new Priors(1e-7, 0, 0, 0, 0, 0), 1).adjust(start, 20);
        Bundle loose = new BundleAdjustment(given, new Priors(0.1, 0, 0, 0, 0, 0), 1).adjust(start, 20);

        assertThat(tight.medianError()).isGreaterThan(0.2);
        assertThat(loose.medianError()).isLessThan(0.02);
    }
}
