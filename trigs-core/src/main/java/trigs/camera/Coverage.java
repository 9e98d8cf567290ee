package trigs.camera;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import trigs.api.Internal;
import trigs.math.Mat3;
import trigs.math.Median;
import trigs.math.Vec3;

/**
 * The directions round a subject from which its cameras let a view be trusted. Angles are in degrees.
 *
 * @param bearings the cameras that stand round the subject, by rising azimuth; at least one
 * @param lowest the elevation of the lowest camera
 * @param highest that of the highest, which may be overhead and so have no bearing
 */
@Internal
public record Coverage(List<Bearing> bearings, double lowest, double highest) {
    /** Neighbours farther apart share too little to match. A ring of six is within this, and one of five is not. */
    public static final double MAX_STEP = 65;
    /** How far to each side of a lone camera a view stays much like its picture. */
    public static final double BESIDE = 10;

    /** A gap wider than this is the back of an arc, which nobody meant to film. */
    private static final double OPEN_SIDE = 150;
    /** The widest step of an even ring: a ring of four, placed by eye. */
    private static final double MAX_RING_STEP = 110;
    /** The ratio of an even ring's widest step to its usual one. */
    private static final double MAX_UNEVENNESS = 1.5;
    /** A camera above or below this elevation sees no side of the subject, so it fills no gap. */
    private static final double OVERHEAD = 65;

    /** Where a camera stands, as seen from the subject. */
    @Internal
    public record Bearing(Feed feed, double azimuth, double elevation, double distance) {}

    /** The directions from the first of some cameras to the last, by rising azimuth. */
    @Internal
    public record Arc(List<Bearing> cameras, double degrees) {
        public Bearing first() {
            return cameras.get(0);
        }

        public Bearing last() {
            return cameras.get(cameras.size() - 1);
        }
    }

    /** About the point that the cameras look at. Empty if there is none, as in a parallel array or an outward ring. */
    public static Optional<Coverage> of(List<Feed> feeds) {
        List<Pose> poses = feeds.stream().map(feed -> feed.camera().pose()).toList();
        if (poses.size() < 2) {
            return Optional.empty();
        }
        // Cameras that face each other have parallel axes too, and their subject is between them.
        Vec3 subject = OpticalAxes.crossing(poses)
                .orElseGet(() -> poses.stream()
                        .map(Pose::centre)
                        .reduce(Vec3.ZERO, Vec3::plus)
                        .times(1.0 / poses.size()));
        long facing = poses.stream()
                .filter(pose -> pose.toCamera(subject).unit().z() > Math.cos(Math.PI / 4))
                .count();
        if (3 * facing <= 2L * poses.size()) {
            return Optional.empty();
        }
        Vec3 up = RigAxis.ofSpread(poses);
        Vec3 across =
                up.cross(Mat3.IDENTITY.row(Math.abs(up.x()) < 0.5 ? 0 : 1)).unit();
        return Optional.of(about(feeds, subject, new Mat3(across, up.cross(across), up)));
    }

    /** The rows of {@code axes} point to an azimuth of 0, to one of 90, and up. */
    public static Coverage about(List<Feed> feeds, Vec3 subject, Mat3 axes) {
        List<Bearing> all = feeds.stream()
                .map(feed ->
                        bearing(feed, axes.times(feed.camera().pose().centre().minus(subject))))
                .sorted(Comparator.comparingDouble(Bearing::azimuth))
                .toList();
        List<Bearing> round = all.stream()
                .filter(bearing -> Math.abs(bearing.elevation()) <= OVERHEAD)
                .toList();
        return new Coverage(
                2 * round.size() < all.size() ? all : round,
                all.stream().mapToDouble(Bearing::elevation).min().orElseThrow(),
                all.stream().mapToDouble(Bearing::elevation).max().orElseThrow());
    }

    /** Whether a view can be trusted from every side. */
    public boolean isAllRound() {
        return steps().get(0).degrees() <= MAX_STEP;
    }

    /** Whether a path may go right round: the ring is whole, or so even that no side is much worse than the others. */
    public boolean isRing() {
        double[] steps = steps().stream().mapToDouble(Arc::degrees).toArray();
        return isAllRound() || steps[0] <= Math.min(MAX_RING_STEP, MAX_UNEVENNESS * Median.weighted(steps, steps));
    }

    /** The steps from each camera to its neighbour, the widest first. The back of an arc is no such step. */
    public List<Arc> neighbours() {
        List<Arc> steps = steps();
        return steps.subList(steps.get(0).degrees() > OPEN_SIDE ? 1 : 0, steps.size());
    }

    /** The neighbours that are too far apart, the widest first. */
    public List<Arc> gaps() {
        return neighbours().stream().filter(step -> step.degrees() > MAX_STEP).toList();
    }

    /** The runs of near neighbours, the widest first. A lone camera is a run of 0 degrees, and a whole ring one of 360. */
    public List<Arc> trusted() {
        if (isAllRound()) {
            return List.of(new Arc(bearings, 360));
        }
        List<Arc> arcs = new ArrayList<>();
        for (int before = 0; before < bearings.size(); before++) {
            if (step(before).degrees() > MAX_STEP) {
                List<Bearing> run = new ArrayList<>(List.of(step(before).last()));
                double degrees = 0;
                for (int i = before + 1; step(i).degrees() <= MAX_STEP; i++) {
                    run.add(step(i).last());
                    degrees += step(i).degrees();
                }
                arcs.add(new Arc(run, degrees));
            }
        }
        return widestFirst(arcs);
    }

    /** The fewest further cameras that would close every gap. */
    public int missingCameras() {
        return gaps().stream()
                .mapToInt(gap -> (int) Math.ceil(gap.degrees() / MAX_STEP) - 1)
                .sum();
    }

    private List<Arc> steps() {
        return widestFirst(
                IntStream.range(0, bearings.size()).mapToObj(this::step).toList());
    }

    /** From the camera of this index, which may run past the last, to the next. */
    private Arc step(int index) {
        int next = (index + 1) % bearings.size();
        Bearing from = bearings.get(index % bearings.size());
        Bearing to = bearings.get(next);
        return new Arc(List.of(from, to), to.azimuth() - from.azimuth() + (next == 0 ? 360 : 0));
    }

    private static List<Arc> widestFirst(List<Arc> arcs) {
        return arcs.stream()
                .sorted(Comparator.comparingDouble(Arc::degrees).reversed())
                .toList();
    }

    private static Bearing bearing(Feed feed, Vec3 offset) {
        return new Bearing(
                feed,
                Math.toDegrees(Math.atan2(offset.y(), offset.x())),
                Math.toDegrees(Math.atan2(offset.z(), Math.hypot(offset.x(), offset.y()))),
                offset.length());
    }
}
