package trigs.demo;

import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import trigs.camera.Pose;
import trigs.math.Mat3;
import trigs.math.Vec3;

/** The demo's scene at one instant, and its ray tracer. World up is +z, in metres. */
final class Playroom {
    static final Vec3 UP = new Vec3(0, 0, 1);
    private static final Vec3 LIGHT = new Vec3(-1.2, -2.2, 3.8);

    /** A textured shape, with the pose that takes the world into its own frame. */
    record Body(Shape shape, UnaryOperator<Vec3> texture, Pose pose, Vec3 centre) {
        Body(Shape shape, UnaryOperator<Vec3> texture, Vec3 centre, Vec3 rotationVector) {
            this(
                    shape,
                    texture,
                    Pose.at(centre, Mat3.ofRotationVector(rotationVector).transposed()),
                    centre);
        }

        double distance(Vec3 origin, Vec3 direction) {
            return isNear(origin, direction, 0)
                    ? shape.distance(pose.toCamera(origin), pose.rotation().times(direction))
                    : Double.POSITIVE_INFINITY;
        }

        boolean isNear(Vec3 origin, Vec3 direction, double margin) {
            Vec3 miss = centre.minus(origin).cross(direction);
            double limit = shape.boundingRadius() + margin;
            return miss.dot(miss) < limit * limit;
        }
    }

    record Hit(Body body, Vec3 point) {}

    private static final Body ROOM =
            new Body(new Shape.Box(new Vec3(4, 4, 2)), Textures::room, new Vec3(0, 0, 2), Vec3.ZERO);
    private static final List<Body> FURNITURE = List.of(
            new Body(
                    new Shape.Box(new Vec3(0.35, 0.35, 0.2)), Textures::stone, new Vec3(0.85, 0.5, 0.2), UP.times(0.5)),
            new Body(
                    new Shape.Box(new Vec3(0.08, 0.06, 0.55)),
                    Textures::stone,
                    new Vec3(-0.75, 0.72, 0.55),
                    Vec3.ZERO));

    private final List<Body> toys;
    private final List<Body> solids = new ArrayList<>(FURNITURE);

    private Playroom(List<Body> toys) {
        this.toys = toys;
        solids.addAll(toys);
    }

    static Playroom withoutToys() {
        return new Playroom(List.of());
    }

    /** A spinning wheel, a tumbling cube and a bouncing ball. */
    static Playroom at(double time) {
        double bounce = (time / 1.1 + 0.2) % 1;
        Vec3 ball = new Vec3(-0.7 * Math.cos(1.4 * time + 0.7), -0.55, 0.27 + 2.2 * bounce * (1 - bounce));
        return new Playroom(List.of(
                new Body(
                        new Shape.Cylinder(0.6, 0.05),
                        Textures::pinwheel,
                        new Vec3(-0.75, 0.6, 1.1),
                        new Vec3(0, 2.2 * time, 0)),
                new Body(
                        new Shape.Box(new Vec3(0.29, 0.29, 0.29)),
                        Textures::puzzle,
                        new Vec3(0.85, 0.5, 1.05 + 0.1 * Math.sin(3 * time)),
                        new Vec3(0.5, 0.4, 1.5).times(time + 0.6)),
                new Body(new Shape.Ball(0.27), Textures::beachBall, ball, new Vec3(0.8, 2, 0.4).times(time + 0.5))));
    }

    List<Body> toys() {
        return toys;
    }

    Hit trace(Vec3 origin, Vec3 direction) {
        Body nearest = ROOM;
        double least = ROOM.distance(origin, direction);
        for (Body body : solids) {
            double distance = body.distance(origin, direction);
            if (distance < least) {
                least = distance;
                nearest = body;
            }
        }
        return new Hit(nearest, origin.plus(direction.times(least)));
    }

    Vec3 colour(Vec3 origin, Vec3 direction) {
        Hit hit = trace(origin, direction);
        Body body = hit.body();
        Vec3 local = body.pose().toCamera(hit.point());
        Vec3 toLight = LIGHT.minus(hit.point()).unit();
        double facing = body.shape().normal(local).dot(body.pose().rotation().times(toLight));
        double direct = body.shape() == ROOM.shape() ? -facing : Math.max(0, facing);
        for (Body other : solids) {
            if (other.shape() != body.shape() && other.distance(hit.point(), toLight) < Double.POSITIVE_INFINITY) {
                direct = 0;
            }
        }
        return body.texture().apply(local).times(0.68 + 0.36 * direct);
    }

    /** Whether a toy may hide or shade what lies within {@code margin} of a point seen from {@code eye}. */
    boolean mayAlter(Vec3 eye, Vec3 point, double margin) {
        Vec3 sight = point.minus(eye).unit();
        Vec3 toLight = LIGHT.minus(point).unit();
        for (Body toy : toys) {
            if (toy.isNear(eye, sight, margin) || toy.isNear(point, toLight, margin)) {
                return true;
            }
        }
        return false;
    }
}
