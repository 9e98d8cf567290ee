package trigs.calibrate;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import trigs.camera.Pose;
import trigs.math.Mat3;
import trigs.math.Vec3;

/**
 * How two cameras stand to each other, roughly, from a board that both see. The board's poses in the two agree with one
 * relative pose only at the right offset, and only if both number a symmetric board from the same end.
 *
 * @param pose from the first camera's axes to the second's
 * @param offset the second camera's time less the first's, in seconds
 * @param score about how many places of the board agree, less those that do not
 */
record BoardLink(Pose pose, double offset, double score) {
    /** Two cameras must see the board together in this many places. */
    static final int MIN_SHARED = 5;

    private static final int MAX_SHARED = 60;
    private static final int STARTS = 4;

    /** The misfits that halve a place's weight: an angle in radians, and a share of the board's distance. */
    private static final double ANGLE = Math.toRadians(6);

    private static final double DISTANCE = 0.03;

    /** A place with less than this weight counts against a link. */
    private static final double NEUTRAL = 0.25;

    private static final double MIN_SCORE = 2;

    /** Another answer with this share of the best score makes the link ambiguous. */
    private static final double RIVAL = 0.85;

    /** Why two cameras have no link, the most telling last. */
    enum Failure {
        NOT_TOGETHER,
        DISAGREEING,
        AMBIGUOUS
    }

    /** @param failure means nothing if there is a link */
    record Search(Optional<BoardLink> link, Failure failure) {}

    private record Both(Pose first, Pose second) {}

    /**
     * @param symmetries the rotations under which the board looks the same
     * @param offsets the range that is searched
     */
    static Search between(BoardCamera first, BoardCamera second, List<Mat3> symmetries, Interval offsets) {
        List<Double> times = first.path().times();
        List<BoardLink> profile = new ArrayList<>();
        List<BoardLink> all = new ArrayList<>();
        long ticks = Math.round(offsets.length() / 2 / BoardCamera.TICK);
        for (long tick = -ticks; tick <= ticks; tick++) {
            double offset = offsets.at(0.5) + tick * BoardCamera.TICK;
            List<Both> shared = new ArrayList<>();
            for (double time : times) {
                first.boardAt(time)
                        .ifPresent(a -> second.boardAt(time + offset).ifPresent(b -> shared.add(new Both(a, b))));
            }
            if (shared.size() >= MIN_SHARED) {
                List<BoardLink> links = fits(Spread.of(shared, MAX_SHARED), symmetries, offset);
                all.addAll(links);
                profile.add(best(links));
            }
        }
        if (profile.isEmpty()) {
            return new Search(Optional.empty(), Failure.NOT_TOGETHER);
        }
        BoardLink best = best(profile);
        if (best.score < MIN_SCORE) {
            return new Search(Optional.empty(), Failure.DISAGREEING);
        }
        boolean rivalled = all.stream()
                .anyMatch(other -> other.score > RIVAL * best.score
                        && (angle(other.pose.rotation(), best.pose.rotation()) > Math.PI / 4
                                || hasValley(profile, best, other)));
        return new Search(rivalled ? Optional.empty() : Optional.of(best), Failure.AMBIGUOUS);
    }

    private static BoardLink best(List<BoardLink> links) {
        return links.stream().max(Comparator.comparingDouble(BoardLink::score)).orElseThrow();
    }

    /** Whether two offsets are separate peaks, as a board that swings to a beat gives, and not one broad peak. */
    private static boolean hasValley(List<BoardLink> profile, BoardLink best, BoardLink other) {
        return profile.stream()
                .anyMatch(between -> (between.offset - best.offset) * (between.offset - other.offset) < 0
                        && between.score < best.score / 2);
    }

    private static List<BoardLink> fits(List<Both> shared, List<Mat3> symmetries, double offset) {
        List<BoardLink> links = new ArrayList<>();
        for (Both start : Spread.of(shared, STARTS)) {
            for (Mat3 symmetry : symmetries) {
                Mat3 rotation = rotation(start, symmetry);
                BoardLink link = new BoardLink(new Pose(rotation, translation(start, rotation)), offset, 0);
                for (int pass = 0; pass < 3; pass++) {
                    link = link.improved(shared, symmetries);
                }
                links.add(link);
            }
        }
        return links;
    }

    /** The weighted mean of what each place says. The score is that of this link, before the step. */
    private BoardLink improved(List<Both> shared, List<Mat3> symmetries) {
        double total = 0;
        Vec3 turn = Vec3.ZERO;
        Vec3 inFirst = Vec3.ZERO;
        Vec3 inSecond = Vec3.ZERO;
        for (Both both : shared) {
            Mat3 own = symmetries.stream()
                    .map(symmetry -> rotation(both, symmetry))
                    .min(Comparator.comparingDouble(each -> angle(each, pose.rotation())))
                    .orElseThrow();
            double angle = angle(own, pose.rotation()) / ANGLE;
            double distance =
                    translation(both, pose.rotation()).minus(pose.translation()).length()
                            / (DISTANCE
                                    * Math.max(
                                            both.first.translation().length(),
                                            both.second.translation().length()));
            double weight = 1 / (1 + angle * angle + distance * distance);
            double[] q = own.times(pose.rotation().transposed()).quaternion();
            total += weight;
            turn = turn.plus(new Vec3(q[1], q[2], q[3]).times(Math.copySign(2 * weight, q[0])));
            inFirst = inFirst.plus(both.first.translation().times(weight));
            inSecond = inSecond.plus(both.second.translation().times(weight));
        }
        Mat3 rotation = Mat3.ofRotationVector(turn.times(1 / total)).times(pose.rotation());
        return new BoardLink(
                new Pose(rotation, inSecond.minus(rotation.times(inFirst)).times(1 / total)),
                offset,
                total - NEUTRAL * shared.size());
    }

    private static Mat3 rotation(Both both, Mat3 symmetry) {
        return both.second
                .rotation()
                .times(symmetry)
                .times(both.first.rotation().transposed());
    }

    private static Vec3 translation(Both both, Mat3 rotation) {
        return both.second.translation().minus(rotation.times(both.first.translation()));
    }

    /** The angle between two rotations, in radians. */
    static double angle(Mat3 a, Mat3 b) {
        double trace =
                a.row0().dot(b.row0()) + a.row1().dot(b.row1()) + a.row2().dot(b.row2());
        return StrictMath.acos(Math.max(-1, Math.min(1, (trace - 1) / 2)));
    }

    /** The second camera's pose in the world, given the first's. */
    Pose after(Pose first) {
        return new Pose(pose.rotation().times(first.rotation()), pose.toCamera(first.translation()));
    }

    BoardLink reversed() {
        return new BoardLink(new Pose(pose.rotation().transposed(), pose.centre()), -offset, score);
    }
}
