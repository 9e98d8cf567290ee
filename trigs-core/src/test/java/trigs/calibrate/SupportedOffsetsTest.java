package trigs.calibrate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import trigs.calibrate.RigCalibration.Source;
import trigs.calibrate.RigSolver.Solution;
import trigs.camera.Pose;
import trigs.capture.UncalibratedRig;
import trigs.features.Bundle;
import trigs.features.LensCamera;
import trigs.image.Picture;
import trigs.image.PictureFiles;
import trigs.io.Reporter;
import trigs.math.Mat3;
import trigs.math.Vec3;
import trigs.testing.Juggling;

class SupportedOffsetsTest {
    private static final List<Integer> ALL = List.of(0, 1, 2);

    private static Offsets offsets(double... seconds) {
        return new Offsets(seconds, Collections.nCopies(3, Source.PICTURES));
    }

    /** A rig in a world turned by {@code world} degrees, whose last camera is turned by {@code last} more. */
    private static Solution solution(double world, double last, Offsets offsets) {
        List<LensCamera> cameras = IntStream.range(0, 3)
                .mapToObj(i -> {
                    LensCamera camera = Juggling.camera(40 * i, 0, 1);
                    Mat3 turn = Mat3.ofRotationVector(new Vec3(0, 0, Math.toRadians(world + (i == 2 ? last : 0))));
                    return camera.withPose(Pose.at(
                            camera.pose().centre(), camera.pose().rotation().times(turn)));
                })
                .toList();
        return new Solution(
                new Reconstruction(new Bundle(cameras, List.of()), ALL), LensModel.full(List.of()), offsets, List.of());
    }

    @Test
    void fractionsOfAFrameThatSlowMotionCannotTellAreDropped(@TempDir Path folder) {
        ALL.forEach(i -> PictureFiles.writePng(new Picture(32, 32), folder.resolve("images/cam" + i + "/0.png")));
        Interval part = new Interval(0, 0);
        List<RigCamera> cameras = new UncalibratedRig(folder, Reporter.SILENT)
                .open(60.0).stream()
                        .map(footage -> new RigCamera(footage, part, Double.NaN, StillView.of(footage, part)))
                        .toList();
        Offsets found = offsets(-0.2 / 60, 0, 3.2 / 60);

        assertThat(found.roundedIfTriggered(cameras, ALL, 0.25 / 60).seconds())
                .containsExactly(new double[] {0, 0, 3.0 / 60}, within(1e-12));
        assertThat(found.roundedIfTriggered(cameras, ALL, 0.1 / 60)).isSameAs(found);
    }

    @Test
    void rigsContradictEachOtherByOneCameraButNotByTheirFrameOrTheirZeroOfTime() {
        Solution rig = solution(0, 0, offsets(0, 0, 0));

        assertThat(RigSolver.contradict(rig, solution(50, 1, offsets(1, 1, 1.005))))
                .isFalse();
        assertThat(RigSolver.contradict(rig, solution(0, 0, offsets(0, 0, 0.83 / 30))))
                .isTrue();
        assertThat(RigSolver.contradict(rig, solution(0, 5, offsets(0, 0, 0)))).isTrue();
    }
}
