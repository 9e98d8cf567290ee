package trigs.init.stereo;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import trigs.init.points.Tangents;
import trigs.math.Vec3;

/**
 * The room that a rig stands in, as far as stereo shows it. The room is the ball around the cameras and the verified
 * surfaces, cut by walls: large planes that have nothing behind them, such as a floor. A surface that only one camera
 * sees is put on the room's bounds, where it hides nothing from any other viewpoint. In a room of flat walls the ball is
 * enlarged, since the ball would otherwise bend each wall inwards just beyond the part that was matched.
 */
final class Room {
    private static final int SAMPLES = 3000;
    private static final int MIN_SAMPLES = 30;
    private static final int MAX_WALLS = 6;
    private static final int TRIALS = 300;

    /** The share of the points that may be wrong, and so lie outside the ball or behind a wall. */
    private static final double OUTLIER_SHARE = 0.02;

    /** The least share of the points that must lie on a wall. */
    private static final double WALL_SHARE = 0.08;

    /**
     * Walls are looked for only if this share of the pictures is verified. Opposite cameras that see nothing in common
     * match a few percent by chance, in a sheet between them. A wall fitted to that sheet would cut through the subject.
     */
    private static final double MIN_VERIFIED_SHARE = 0.05;

    /** How far from a wall its points may lie, as a share of the ball's radius. */
    private static final double THICKNESS = 0.015;

    /** A point that is on no wall counts as on the ball if it lies beyond this share of the radius. */
    private static final double ON_BALL = 0.85;

    /** The factor on the radius in a room of flat walls. */
    private static final double WALLED_GROWTH = 2.5;

    /** The points with normal . point = offset. The normal has unit length, and points out of the room. */
    private record Wall(Vec3 normal, double offset) {
        double behind(Vec3 point) {
            return normal.dot(point) - offset;
        }

        /** Fits a plane to the points near this wall. The tilt matters, because a wall extends beyond its points. */
        Wall refitted(List<Vec3> points, double thickness) {
            Tangents tangents = Tangents.of(normal, 1);
            PlaneFit heights = new PlaneFit();
            for (Vec3 point : points) {
                if (Math.abs(behind(point)) < thickness) {
                    heights.add(tangents.across().dot(point), tangents.along().dot(point), behind(point), 1);
                }
            }
            Vec3 fit = heights.solve();
            Vec3 tilted = normal.minus(tangents.across().times(fit.y()))
                    .minus(tangents.along().times(fit.z()));
            return new Wall(tilted.unit(), (offset + fit.x()) / tilted.length());
        }

        /** Counts the points that lie between two distances behind the wall. */
        int count(List<Vec3> points, double from, double to) {
            int count = 0;
            for (Vec3 point : points) {
                double distance = behind(point);
                count += (distance > from ? 1 : 0) & (distance < to ? 1 : 0);
            }
            return count;
        }

        boolean encloses(List<Vec3> eyes) {
            return eyes.stream().allMatch(eye -> behind(eye) < 0);
        }
    }

    private final Vec3 centre;
    private final double radius;
    private final List<Wall> walls = new ArrayList<>();

    /** A ball without walls. */
    Room(Vec3 centre, double radius) {
        this.centre = centre;
        this.radius = radius;
    }

    /** @param verifiedShare how much of the pictures the points were drawn from */
    Room(List<Vec3> eyes, List<Vec3> points, double verifiedShare) {
        Vec3 middle = mean(points).plus(mean(eyes)).times(0.5);
        List<Vec3> enclosed = Stream.concat(
                        eyes.stream(),
                        points.stream()
                                .sorted(Comparator.comparingDouble(
                                        point -> point.minus(middle).length()))
                                .limit((long) ((1 - OUTLIER_SHARE) * points.size())))
                .toList();
        centre = centreOfBall(enclosed, middle);
        // The margin keeps every camera strictly inside.
        double tight = 1.02 * farthest(enclosed, centre).minus(centre).length();
        List<Vec3> others = verifiedShare < MIN_VERIFIED_SHARE ? points : findWalls(eyes, points, THICKNESS * tight);
        long onBall = others.stream()
                .filter(point -> point.minus(centre).length() > ON_BALL * tight)
                .count();
        radius = hasCorner() && onBall < WALL_SHARE * points.size() ? WALLED_GROWTH * tight : tight;
    }

    /** Whether two walls meet at 60 to 120 degrees. A single wall may be the floor of a dome. */
    private boolean hasCorner() {
        return walls.stream()
                .anyMatch(wall -> walls.stream().anyMatch(other -> Math.abs(wall.normal.dot(other.normal)) < 0.5));
    }

    /** Returns no room if stereo has verified too few nodes. */
    static Optional<Room> of(DepthMap[] maps) {
        long verified =
                Arrays.stream(maps).mapToLong(map -> verifiedNodes(map).count()).sum();
        int step = (int) (1 + verified / SAMPLES);
        List<Vec3> points = new ArrayList<>();
        for (DepthMap map : maps) {
            int[] nodes = verifiedNodes(map).toArray();
            for (int i = 0; i < nodes.length; i += step) {
                points.add(map.point(nodes[i]));
            }
        }
        return points.size() < MIN_SAMPLES
                ? Optional.empty()
                : Optional.of(new Room(
                        Arrays.stream(maps).map(map -> map.projection.eye).toList(),
                        points,
                        (double) verified
                                / Arrays.stream(maps).mapToLong(DepthMap::nodes).sum()));
    }

    private static IntStream verifiedNodes(DepthMap map) {
        return IntStream.range(0, map.nodes()).filter(node -> map.verified[node]);
    }

    private static Vec3 mean(List<Vec3> points) {
        return points.stream().reduce(Vec3.ZERO, Vec3::plus).times(1.0 / points.size());
    }

    private static Vec3 farthest(List<Vec3> points, Vec3 from) {
        Vec3 farthest = from;
        double most = -1;
        for (Vec3 point : points) {
            double squared = point.minus(from).dot(point.minus(from));
            if (squared > most) {
                most = squared;
                farthest = point;
            }
        }
        return farthest;
    }

    /** Ever shorter steps towards the farthest point converge on the centre of the smallest enclosing ball. */
    private static Vec3 centreOfBall(List<Vec3> points, Vec3 start) {
        Vec3 at = start;
        for (int step = 2; step < 60; step++) {
            at = at.plus(farthest(points, at).minus(at).times(1.0 / step));
        }
        return at;
    }

    /** Finds each wall by RANSAC among the points that are on no earlier wall. Returns the points on no wall. */
    private List<Vec3> findWalls(List<Vec3> eyes, List<Vec3> points, double thickness) {
        SplittableRandom random = new SplittableRandom(0);
        List<Vec3> left = new ArrayList<>(points);
        while (walls.size() < MAX_WALLS && left.size() >= 3) {
            Wall best = null;
            double most = WALL_SHARE * points.size();
            for (int trial = 0; trial < TRIALS; trial++) {
                Wall wall = through(left, random);
                int on = wall.count(left, -thickness, thickness);
                if (on > most
                        && wall.encloses(eyes)
                        && wall.count(points, 3 * thickness, Double.POSITIVE_INFINITY)
                                <= OUTLIER_SHARE * points.size()) {
                    best = wall;
                    most = on;
                }
            }
            if (best == null) {
                break;
            }
            Wall refitted = best.refitted(left, thickness).refitted(left, thickness / 2);
            Wall found = refitted.encloses(eyes) ? refitted : best;
            walls.add(found);
            left.removeIf(point -> Math.abs(found.behind(point)) < 2 * thickness);
        }
        return left;
    }

    /** The plane through three random points. Collinear points give a plane of NaNs, on which no point lies. */
    private Wall through(List<Vec3> points, SplittableRandom random) {
        Vec3 first = points.get(random.nextInt(points.size()));
        Vec3 across = points.get(random.nextInt(points.size()))
                .minus(first)
                .cross(points.get(random.nextInt(points.size())).minus(first));
        Vec3 normal = across.times(Math.copySign(1 / across.length(), across.dot(first.minus(centre))));
        return new Wall(normal, normal.dot(first));
    }

    /** The plane at which a ray from a camera leaves the room, as n with n . (point - eye) = 1. */
    Vec3 exit(Vec3 eye, Vec3 ray) {
        Vec3 direction = ray.unit();
        Vec3 fromCentre = eye.minus(centre);
        double along = fromCentre.dot(direction);
        double distance = Math.sqrt(along * along + radius * radius - fromCentre.dot(fromCentre)) - along;
        Vec3 outwards = fromCentre.plus(direction.times(distance));
        Vec3 nearest = outwards.times(1 / (distance * outwards.dot(direction)));
        for (Wall wall : walls) {
            Vec3 plane = wall.normal.times(-1 / wall.behind(eye));
            nearest = plane.dot(direction) > nearest.dot(direction) ? plane : nearest;
        }
        return nearest;
    }

    /** A point on the room's bounds, with its outward unit normal and its distance from the room's centre. */
    record Place(Vec3 position, Vec3 normal, double distance) {}

    /** Places in directions that are spread evenly, on a Fibonacci lattice. */
    List<Place> places(int count) {
        return IntStream.range(0, count)
                .mapToObj(i -> {
                    double z = 1 - (2 * i + 1.0) / count;
                    double angle = i * Math.PI * (3 - Math.sqrt(5));
                    double ring = Math.sqrt(1 - z * z);
                    Vec3 direction = new Vec3(ring * StrictMath.cos(angle), ring * StrictMath.sin(angle), z);
                    Vec3 plane = exit(centre, direction);
                    double distance = 1 / plane.dot(direction);
                    return new Place(centre.plus(direction.times(distance)), plane.unit(), distance);
                })
                .toList();
    }

    double radius() {
        return radius;
    }
}
