package trigs.init.stereo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import trigs.math.Vec3;

class RoomTest {
    private static final List<Vec3> EYES =
            List.of(new Vec3(3, 0, 1), new Vec3(-3, 0, 1), new Vec3(0, 3, 1), new Vec3(0, -3, 1));

    /** A floor at z = 0, a table top at z = 0.5, and a few wild matches. */
    private static List<Vec3> points() {
        Random random = new Random(1);
        List<Vec3> points = new ArrayList<>();
        for (int i = 0; i < 1000; i++) {
            Vec3 flat = new Vec3(random.nextDouble() - 0.5, random.nextDouble() - 0.5, 0);
            points.add(
                    i < 10
                            ? flat.times(200).plus(new Vec3(0, 0, -30))
                            : i < 300 ? flat.plus(new Vec3(0, 0, 0.5)) : flat.times(4));
        }
        return points;
    }

    private static Vec3 exit(Vec3 eye, Vec3 ray) {
        return eye.plus(
                ray.times(1 / new Room(EYES, points(), 0.5).exit(eye, ray).dot(ray)));
    }

    @Test
    void aRayPassesTheTableAndEndsOnTheFloor() {
        assertThat(exit(EYES.get(0), new Vec3(-3, 0, -0.6))
                        .minus(new Vec3(-2, 0, 0))
                        .length())
                .isCloseTo(0, within(0.05));
    }

    @Test
    void aRayThatMeetsNoWallEndsJustBehindTheFarCameras() {
        assertThat(exit(EYES.get(0), new Vec3(-2, 0, 0)).x()).isBetween(-3.5, -3.0);
    }

    /** A floor, and the middle of a wall at x = -3.5, each matched to within a few centimetres. */
    private static List<Vec3> corner() {
        Random random = new Random(2);
        List<Vec3> points = new ArrayList<>();
        for (int i = 0; i < 500; i++) {
            double y = random.nextDouble(-1, 1);
            points.add(new Vec3(random.nextDouble(-2, 2), y, 0.015 * random.nextGaussian()));
            points.add(new Vec3(-3.5 + 0.015 * random.nextGaussian(), y, random.nextDouble(0, 2)));
        }
        return points;
    }

    private static double xOfExit(List<Vec3> points, Vec3 ray) {
        Vec3 eye = EYES.get(0);
        return eye.x() + ray.x() / new Room(EYES, points, 0.5).exit(eye, ray).dot(ray);
    }

    @Test
    void aFlatWallGoesOnFarBeyondItsMatchedPart() {
        assertThat(xOfExit(corner(), new Vec3(-6.5, 5, 1))).isCloseTo(-3.5, within(0.02));
    }

    @Test
    void aFlatPanelOfADomeDoesNot() {
        List<Vec3> points = corner();
        for (int i = 0; i < 300; i++) {
            points.add(
                    new Vec3(Math.cos(i), Math.sin(i), 0.1 + 0.002 * i).unit().times(3.7));
        }
        points.removeIf(point -> point.x() < -3.6);

        assertThat(xOfExit(points, new Vec3(-6.5, 5, 1))).isGreaterThan(-2.5);
    }

    @Test
    void aSheetOfChanceMatchesIsNoWall() {
        Vec3 eye = EYES.get(0);
        Vec3 ray = new Vec3(-3, 0, -1);
        double reach = 1 / new Room(EYES, points(), 0.02).exit(eye, ray).dot(ray);

        assertThat(eye.plus(ray.times(reach)).z()).isLessThan(-0.5);
    }

    @Test
    void everyPlaceIsOnTheFloorOrTheBall() {
        Room room = new Room(EYES, points(), 0.5);
        assertThat(room.places(200))
                .allSatisfy(place -> assertThat(
                                Math.min(Math.abs(place.position().z()), Math.abs(place.distance() - room.radius())))
                        .isLessThan(1e-6));
    }
}
