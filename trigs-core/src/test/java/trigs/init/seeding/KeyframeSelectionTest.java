package trigs.init.seeding;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import trigs.init.points.Surfel;
import trigs.init.tracking.Keyframe;
import trigs.init.tracking.RigidMotion;
import trigs.init.tracking.SurfelCluster;
import trigs.math.Vec3;
import trigs.math.Workers;
import trigs.model.Layout;
import trigs.model.MotionModel;

class KeyframeSelectionTest {
    private static final double GAP = 0.2;
    private static final int KEYFRAMES = 22;
    private static final int RIM_POINTS = 120;

    @Test
    void aWheelThatSpeedsUpIsSeededOnceInPlaceOfAtEveryKeyframe() {
        int[][] spans = plan(MotionModel.TRIGS, time -> time + 0.2 * time * time);

        assertThat(IntStream.range(0, KEYFRAMES).filter(k -> spans[k][0] != KeyframeSelection.COVERED))
                .containsExactly(11);
        assertThat(layers(spans)).containsOnly(1);
    }

    @Test
    void straightPathsLeaveTheWheelSoonAndAreSeededAtEveryKeyframe() {
        assertThat(Arrays.stream(plan(MotionModel.LINEAR, time -> 2 * time)).flatMapToInt(Arrays::stream))
                .containsOnly(0);
    }

    @Test
    void noSeedLivesThroughAReversalAndNoKeyframeIsLeftBare() {
        int[][] spans = plan(MotionModel.TRIGS, time -> 2 * Math.abs(time - 8.5 * GAP));

        for (int k = 0; k < KEYFRAMES; k++) {
            assertThat((double) spans[k][0]).isLessThan(Math.abs(k - 8.5));
        }
        assertThat(layers(spans)).containsOnly(1);
    }

    /** At each keyframe, how many seeds of the first point are alive. */
    private static int[] layers(int[][] spans) {
        return IntStream.range(0, KEYFRAMES)
                .map(now -> (int) IntStream.range(0, KEYFRAMES)
                        .filter(k -> Math.abs(now - k) <= spans[k][0])
                        .count())
                .toArray();
    }

    /** The rim of a wheel of radius 1, turned by {@code angle} at each time. */
    private static int[][] plan(MotionModel model, DoubleUnaryOperator angle) {
        List<Keyframe> keyframes = new ArrayList<>();
        for (int k = 0; k < KEYFRAMES; k++) {
            double now = angle.applyAsDouble(k * GAP);
            Vec3 omega = new Vec3(0, 0, (angle.applyAsDouble(k * GAP + 1e-6) - now) * 1e6);
            List<SurfelCluster> clusters = SurfelCluster.cover(IntStream.range(0, RIM_POINTS)
                    .mapToDouble(i -> now + 2 * Math.PI * i / RIM_POINTS)
                    .mapToObj(a -> new Surfel(
                            new Vec3(Math.cos(a), Math.sin(a), 0),
                            new Vec3(0, 0, 1),
                            Vec3.ZERO,
                            0.01f,
                            0.05f,
                            0.01f,
                            1,
                            0))
                    .toList());
            clusters.forEach(cluster ->
                    cluster.motion = new RigidMotion(cluster.centre, omega.cross(cluster.centre), omega, Vec3.ZERO));
            keyframes.add(new Keyframe(k * GAP, clusters));
        }
        try (Workers workers = new Workers(1)) {
            Lifetimes.measure(keyframes, GAP, new Layout(model, true, 0), workers);
            return KeyframeSelection.plan(keyframes, workers);
        }
    }
}
