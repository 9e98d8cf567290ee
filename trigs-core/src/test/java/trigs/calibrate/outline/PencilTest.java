package trigs.calibrate.outline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import trigs.math.Vec3;
import trigs.testing.Juggling;

class PencilTest {
    private static final Vec3 BALL = new Vec3(0.4, -0.9, -0.6);
    private static final double RADIUS = 0.2;
    private static final double FOCAL = 500;

    /** The ball's outline: the circle on it that the camera's rays graze. */
    private static Region outline(Eye eye) {
        Vec3 towards = BALL.minus(eye.pose().centre());
        Vec3 right = towards.cross(new Vec3(0, 0, 1)).unit();
        Vec3 down = towards.cross(right).unit();
        double spread = towards.length() * Math.tan(Math.asin(RADIUS / towards.length()));
        float[] hull = new float[2 * Region.CORNERS];
        for (int i = 0; i < Region.CORNERS; i++) {
            double angle = 2 * Math.PI * i / Region.CORNERS;
            Vec3 seen = eye.project(
                    BALL.plus(right.times(spread * Math.cos(angle))).plus(down.times(spread * Math.sin(angle))));
            hull[2 * i] = (float) seen.x();
            hull[2 * i + 1] = (float) seen.y();
        }
        Vec3 centre = eye.project(BALL);
        return new Region(0, Vec3.ZERO, new Vec3(centre.x(), centre.y(), 1), eye.zoom() * RADIUS / centre.z(), hull, 0);
    }

    @ParameterizedTest
    @ValueSource(doubles = {20, 90, 170})
    void theTangentsOfOneSideCorrespondAtAnyAngle(double degrees) {
        Eye a = new Eye(Juggling.camera(0, 0.3, 1).pose(), 1, 0);
        Eye b = new Eye(Juggling.camera(degrees, 1.2, 1).pose(), 1.3, 0);
        Pencil pencil = new Pencil(a, FOCAL, b, FOCAL);
        Region inA = outline(a);
        Region inB = outline(b);

        for (int side : new int[] {-1, 1}) {
            Vec3 touch = inA.corner(pencil.tangent(inA, false, side));
            assertThat(pencil.error(touch, inB.corner(pencil.tangent(inB, true, side))))
                    .isCloseTo(0, within(0.2));
            assertThat(Math.abs(pencil.error(touch, inB.corner(pencil.tangent(inB, true, -side)))))
                    .isGreaterThan(30);
        }
        assertThat(pencil.growth(inA.centre(), inB.centre())).isCloseTo(inB.radius() / inA.radius(), within(1e-9));
    }
}
