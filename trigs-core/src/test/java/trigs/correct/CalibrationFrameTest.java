package trigs.correct;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import trigs.backend.ViewGradient;
import trigs.camera.Camera;
import trigs.camera.Pose;
import trigs.camera.Rig;
import trigs.demo.DemoCapture;
import trigs.math.Mat3;
import trigs.math.Vec3;

class CalibrationFrameTest {
    private final Rig rig = new DemoCapture(9, 80, 60, 12).rig();
    private final List<CameraCorrection> cameras = rig.training().stream()
            .map(feed -> new CameraCorrection(feed, rig.extent(), rig.fps()))
            .toList();

    private void hold() {
        boolean[] timed = new boolean[cameras.size()];
        Arrays.fill(timed, true);
        for (int round = 0; round < 4; round++) {
            new CalibrationFrame(cameras, rig.extent()).restore(timed);
        }
    }

    @Test
    void aSimilarityAndACommonDelayAreTakenOutButABumpStays() {
        Mat3 turn = Mat3.ofRotationVector(new Vec3(0.002, -0.001, 0.003));
        for (CameraCorrection camera : cameras) {
            Pose pose = camera.calibrated.camera().pose();
            Vec3 centre = turn.times(pose.centre()).times(1.002).plus(new Vec3(0.004, 0, -0.002));
            camera.set(camera.calibrated
                    .camera()
                    .withPose(Pose.at(centre, pose.rotation().times(turn.transposed()))));
            camera.values[CameraCorrection.DELAY] = 0.3;
            camera.values[CameraCorrection.LOG_FOCAL] = 0.001;
        }
        cameras.get(2).values[CameraCorrection.TURN] += 0.05;
        cameras.get(5).values[CameraCorrection.DELAY] += 4;
        hold();
        for (int i = 0; i < cameras.size(); i++) {
            assertThat(cameras.get(i).length(0, CameraCorrection.DELAY)).isCloseTo(i == 2 ? 0.05 : 0, within(5e-5));
            assertThat(cameras.get(i).values[CameraCorrection.DELAY]).isCloseTo(i == 5 ? 4 : 0, within(0.005));
        }
    }

    @Test
    void delaysOfWholeFramesStayWholeAndUnevenFocalErrorsKeepTheirMean() {
        double[] delays = {0, 1, -1, 2, -2, 0, 1, 2};
        for (int i = 0; i < delays.length; i++) {
            cameras.get(i).values[CameraCorrection.DELAY] = delays[i] - 0.2;
            cameras.get(i).values[CameraCorrection.LOG_FOCAL] = 0.004 * delays[i];
        }
        hold();
        for (int i = 0; i < delays.length; i++) {
            assertThat(cameras.get(i).values[CameraCorrection.DELAY]).isCloseTo(delays[i], within(1e-9));
            assertThat(cameras.get(i).values[CameraCorrection.LOG_FOCAL]).isCloseTo(0.004 * delays[i], within(1e-9));
        }
    }

    @Test
    void lopsidedDelaysKeepTheirPlainMean() {
        double[] delays = {-1.2, -1.1, 0.1, 0.2, 0.3, 0.4, 0.5, 0.8};
        for (int i = 0; i < delays.length; i++) {
            cameras.get(i).values[CameraCorrection.DELAY] = delays[i];
        }
        hold();
        assertThat(cameras.get(0).values[CameraCorrection.DELAY]).isCloseTo(-1.2, within(1e-9));
    }

    @Test
    void aCorrectionIsRecoveredFromItsCamera() {
        double[] values = {0.4, -0.2, 0.1, 0.02, 0.03, -0.01, 0.05, 0.01, -0.02, 0};
        System.arraycopy(values, 0, cameras.get(0).values, 0, values.length);
        CameraCorrection again = new CameraCorrection(cameras.get(0).calibrated, rig.extent(), rig.fps());
        again.set(cameras.get(0).camera());
        assertThat(again.values).containsExactly(values, within(1e-12));
    }

    /** The loss is a linear function of the view, whose gradient is {@code by}. */
    @Test
    void theGradientByACorrectionPassesFiniteDifferences() {
        ViewGradient by = new ViewGradient(new Vec3(1, -2, 3), new Vec3(-4, 5, 6), 7, 0.8, -0.9, 10);
        CameraCorrection correction = cameras.get(1);
        Camera was = correction.calibrated.camera();
        double[] expected = new double[CameraCorrection.SIZE];
        for (int k = 0; k < expected.length; k++) {
            correction.values[k] = 1e-7;
            Camera now = correction.camera();
            Vec3 turn = Vec3.ZERO;
            for (int axis = 0; axis < 3; axis++) {
                turn = turn.plus(was.pose()
                        .rotation()
                        .row(axis)
                        .cross(now.pose().rotation().row(axis))
                        .times(0.5));
            }
            expected[k] = 1e7
                    * (by.turn().dot(turn)
                            + by.centre()
                                    .dot(now.pose().centre().minus(was.pose().centre()))
                            + by.logFocal() * Math.log(now.fx() / was.fx())
                            + by.cx() * (now.cx() - was.cx())
                            + by.cy() * (now.cy() - was.cy())
                            + by.time() * correction.delaySeconds());
            correction.values[k] = 0;
        }
        assertThat(correction.gradient(by)).containsExactly(expected, within(1e-4));
    }
}
