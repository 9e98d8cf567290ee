package trigs.calibrate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import trigs.board.Board;
import trigs.board.Board.Corner;
import trigs.features.BoardScene.Mark;
import trigs.math.Median;
import trigs.math.Vec3;

/** Where one camera sees a board's corners, at any time between its pictures. */
final class BoardPath {
    /** A board that has moved by fewer pixels than this shows nothing new. */
    private static final double MIN_MOVE = 3;

    /** Below this many pixels a second, a speed is mostly noise and must not pass for evidence of an offset. */
    private static final double MIN_SPEED = 4;

    private static final int MIN_MARKS = 6;

    /** Pictures that are more than this many usual steps apart are not joined. */
    private static final double MAX_GAP = 1.6;

    private final double[] times;
    private final double step;

    /** For each picture, each corner's position (x, y, 0) by its point on the board. */
    private final List<Map<Vec3, Vec3>> seen;

    private BoardPath(double[] times, List<Map<Vec3, Vec3>> seen) {
        this.times = times;
        this.seen = seen;
        step = Median.lower(
                IntStream.range(1, times.length)
                        .filter(look -> !seen.get(look - 1).isEmpty())
                        .mapToDouble(look -> times[look] - times[look - 1]),
                0);
    }

    /** The path of a board that is never seen. */
    static BoardPath none() {
        return new BoardPath(new double[1], List.of(Map.of()));
    }

    /** A board that looks the same when turned is numbered in each picture as it was in the one before. */
    static BoardPath of(Board board, double[] times, List<List<Corner>> pictures) {
        List<Map<Vec3, Vec3>> seen = new ArrayList<>();
        Map<Vec3, Vec3> last = Map.of();
        for (List<Corner> corners : pictures) {
            Map<Vec3, Vec3> before = last;
            Map<Vec3, Vec3> now = board.symmetries().stream()
                    .map(quarters -> {
                        Map<Vec3, Vec3> positions = new LinkedHashMap<>();
                        corners.forEach(c -> positions.put(board.point(c, quarters), new Vec3(c.x(), c.y(), 0)));
                        return positions;
                    })
                    .min(Comparator.comparingDouble(positions -> move(before, positions)))
                    .orElseThrow();
            seen.add(now);
            last = now.isEmpty() ? last : now;
        }
        return new BoardPath(times, seen);
    }

    /** The mean distance between the corners that both pictures have; infinite if there are none. */
    private static double move(Map<Vec3, Vec3> a, Map<Vec3, Vec3> b) {
        return a.entrySet().stream()
                .filter(corner -> b.containsKey(corner.getKey()))
                .mapToDouble(corner -> corner.getValue()
                        .minus(b.getOrDefault(corner.getKey(), Vec3.ZERO))
                        .length())
                .average()
                .orElse(Double.POSITIVE_INFINITY);
    }

    /** The seconds between two pictures of the board. */
    double step() {
        return step;
    }

    /** The times of the pictures that show the board in a new place. */
    List<Double> times() {
        List<Double> fresh = new ArrayList<>();
        Map<Vec3, Vec3> last = Map.of();
        for (int look = 0; look < times.length; look++) {
            if (!seen.get(look).isEmpty() && move(last, seen.get(look)) > MIN_MOVE) {
                fresh.add(times[look]);
                last = seen.get(look);
            }
        }
        return fresh;
    }

    /** The marks of those pictures. */
    List<List<Mark>> views() {
        return times().stream().map(this::at).filter(marks -> !marks.isEmpty()).toList();
    }

    /** The corners at a time on the camera's own clock, by cubic interpolation; none if too few are seen about then. */
    List<Mark> at(double time) {
        int found = Arrays.binarySearch(times, time);
        int before = found >= 0 ? found : -found - 2;
        int nearest = before < 0 || (before + 1 < times.length && times[before + 1] - time < time - times[before])
                ? before + 1
                : before;
        List<Mark> marks = new ArrayList<>();
        seen.get(nearest).forEach((point, position) -> {
            double late = time - times[nearest];
            int other = late < 0 ? nearest - 1 : nearest + 1;
            Vec3 speed = speed(nearest, point);
            if (isJoined(nearest, other, point)) {
                // Hermite's cubic, in powers of the time since the nearest picture.
                double span = times[other] - times[nearest];
                Vec3 mean = position(other, point).minus(position).times(1 / span);
                Vec3 cube = speed.plus(speed(other, point)).minus(mean.times(2));
                Vec3 square = mean.minus(speed).minus(cube);
                double u = late / span;
                Vec3 at = position.plus(
                        speed.plus(square.times(u)).plus(cube.times(u * u)).times(late));
                Vec3 rate = speed.plus(square.times(2 * u)).plus(cube.times(3 * u * u));
                marks.add(mark(point, at, rate));
            } else if (Math.abs(late) <= 1e-6 + (speed.length() > 0 ? step / 5 : 0)) {
                Vec3 at = position.plus(speed.times(late));
                marks.add(mark(point, at, speed));
            }
        });
        return marks.size() < MIN_MARKS ? List.of() : marks;
    }

    private static Mark mark(Vec3 point, Vec3 at, Vec3 speed) {
        Vec3 sure = speed.length() < MIN_SPEED ? Vec3.ZERO : speed;
        return new Mark(point, at.x(), at.y(), sure.x(), sure.y());
    }

    private Vec3 position(int look, Vec3 point) {
        return seen.get(look).getOrDefault(point, Vec3.ZERO);
    }

    private boolean isJoined(int look, int other, Vec3 point) {
        return other >= 0
                && other < times.length
                && Math.abs(times[other] - times[look]) <= MAX_GAP * step
                && seen.get(other).containsKey(point);
    }

    /**
     * In pixels a second: the slope of the polynomial through up to two pictures on each side. One on each side would
     * flatten a quick hand's turns by tenths of a pixel. It is zero for a corner that no neighbouring picture has.
     */
    private Vec3 speed(int look, Vec3 point) {
        int from = look;
        while (from > look - 2 && isJoined(from, from - 1, point)) {
            from--;
        }
        int to = look;
        while (to < look + 2 && isJoined(to, to + 1, point)) {
            to++;
        }
        Vec3 speed = Vec3.ZERO;
        for (int other = from; other <= to; other++) {
            if (other != look) {
                // The slope of Lagrange's basis polynomial for the other picture.
                double weight = 1 / (times[other] - times[look]);
                for (int third = from; third <= to; third++) {
                    weight *= third == other || third == look
                            ? 1
                            : (times[look] - times[third]) / (times[other] - times[third]);
                }
                speed = speed.plus(
                        position(other, point).minus(position(look, point)).times(weight));
            }
        }
        return speed;
    }
}
