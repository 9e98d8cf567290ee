package trigs.features;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntFunction;
import trigs.image.Picture;
import trigs.math.Mat3;
import trigs.math.Vec3;

/** What moves in a fixed camera's view: features found in keyframes, each followed through the frames around. */
public final class MovingFeatures {
    private static final int PER_KEYFRAME = 150;
    private static final int MIN_REACH = 4;
    private static final int HALF = 5;
    private static final double MIN_CORRELATION = 0.8;

    /** A feature that travels fewer pixels than this counts as still. */
    private static final double MIN_TRAVEL = 1.5;

    /** The paths of the features that were found in the frame at {@code time}. */
    record Keyframe(double time, List<FeaturePath> paths) {
        List<Feature> features() {
            return paths.stream().map(FeaturePath::feature).toList();
        }
    }

    private final List<Keyframe> keyframes;
    private final double frameSeconds;

    private MovingFeatures(List<Keyframe> keyframes, double frameSeconds) {
        this.keyframes = keyframes;
        this.frameSeconds = frameSeconds;
    }

    /**
     * Follows features through a run of frames. Only the frames around one keyframe are in memory at a time.
     *
     * @param frames is asked for each index once, in ascending order
     * @param times of the frames, ascending, in seconds on the camera's own clock
     * @param keyframeCount how many keyframes are wanted; they should lie at most a third of a second apart
     */
    public static MovingFeatures follow(IntFunction<Picture> frames, double[] times, int keyframeCount) {
        if (times.length < 3) {
            return new MovingFeatures(List.of(), 1);
        }
        int spacing = (times.length + keyframeCount - 1) / keyframeCount;
        int reach = Math.max(MIN_REACH, spacing * 3 / 4);
        Map<Integer, GreyImage> nearby = new HashMap<>();
        Map<Integer, Picture> pictures = new HashMap<>();
        List<Keyframe> keyframes = new ArrayList<>();
        ScaleSpace space = new ScaleSpace();
        int read = 0;
        for (int key = spacing / 2; key < times.length; key += spacing) {
            int first = Math.max(0, key - reach);
            int last = Math.min(times.length - 1, key + reach);
            nearby.keySet().removeIf(frame -> frame < first);
            for (; read <= last; read++) {
                Picture picture = frames.apply(read);
                nearby.put(read, GreyImage.of(picture).blurred(0.7));
                if (read % spacing == spacing / 2) {
                    pictures.put(read, picture);
                }
            }
            List<GreyImage> images = new ArrayList<>();
            for (int frame = first; frame <= last; frame++) {
                images.add(nearby.get(frame));
            }
            keyframes.add(keyframe(
                    space,
                    Objects.requireNonNull(pictures.remove(key)),
                    images,
                    Arrays.copyOfRange(times, first, last + 1),
                    key - first));
        }
        return new MovingFeatures(keyframes, (times[times.length - 1] - times[0]) / (times.length - 1));
    }

    /** The number of features that were followed. */
    public int count() {
        return keyframes.stream().mapToInt(keyframe -> keyframe.paths.size()).sum();
    }

    /**
     * The features as they stood at some instants, which may lie between
     * frames. Given the same instants, each on its own clock, cameras can be matched although they are out of step.
     */
    public Features at(double[] instants) {
        List<List<Feature>> groups = new ArrayList<>(List.of(List.of()));
        for (double instant : instants) {
            groups.add(
                    keyframes.stream()
                            .min(Comparator.comparingDouble(keyframe -> Math.abs(keyframe.time - instant)))
                            .stream()
                            .flatMap(keyframe -> keyframe.paths.stream())
                            .filter(path -> path.covers(instant))
                            .map(path -> {
                                Vec3 position = path.at(path.positions(), instant);
                                return path.feature().movedTo(position.x(), position.y());
                            })
                            .toList());
        }
        return new Features(new GreyImage(0, 0), groups);
    }

    /** The keyframes' times in seconds. */
    public double[] keyframeTimes() {
        return keyframes.stream().mapToDouble(Keyframe::time).toArray();
    }

    List<Keyframe> keyframes() {
        return keyframes;
    }

    double frameSeconds() {
        return frameSeconds;
    }

    private static Keyframe keyframe(
            ScaleSpace space, Picture picture, List<GreyImage> images, double[] times, int key) {
        GreyImage image = images.get(key);
        GreyImage before = images.get(Math.max(0, key - 3));
        GreyImage after = images.get(Math.min(images.size() - 1, key + 3));
        List<FeaturePath> paths = new ArrayList<>();
        for (Feature feature : Feature.detect(
                space,
                GreyImage.of(picture),
                PER_KEYFRAME,
                (x, y) -> Features.isValid(picture, x, y)
                        && (before == image || Background.differ(image, before, x, y))
                        && (after == image || Background.differ(image, after, x, y)))) {
            Mat3 warp = Patch.square(
                    feature.x() - 0.5, feature.y() - 0.5, HALF * Math.max(1, Math.min(2.5, feature.size() / 1.8)));
            Patch patch = new Patch(image, warp, HALF);
            List<Vec3> positions = follow(patch, warp, images, key, -1);
            int first = key - positions.size();
            Collections.reverse(positions);
            Vec3 own = new Vec3(feature.x(), feature.y(), 0);
            positions.add(own);
            positions.addAll(follow(patch, warp, images, key, 1));
            if (positions.size() >= 3
                    && positions.stream()
                            .anyMatch(position -> position.minus(own).length() > MIN_TRAVEL)) {
                paths.add(new FeaturePath(
                        feature,
                        Arrays.copyOfRange(times, first, first + positions.size()),
                        positions.toArray(Vec3[]::new)));
            }
        }
        return new Keyframe(times[key], paths);
    }

    /** The positions in the frames after or before the keyframe, until the patch is lost. */
    private static List<Vec3> follow(Patch patch, Mat3 start, List<GreyImage> images, int key, int direction) {
        List<Vec3> positions = new ArrayList<>();
        Patch.Fit last = new Patch.Fit(start, 1);
        Vec3 velocity = Vec3.ZERO;
        for (int frame = key + direction; frame >= 0 && frame < images.size(); frame += direction) {
            GreyImage image = images.get(frame);
            Optional<Patch.Fit> next = frame == key + direction ? Optional.empty() : step(patch, image, last, velocity);
            if (next.isEmpty()) {
                next = step(patch, image, last, search(images.get(frame - direction), image, last, velocity));
            }
            if (next.isEmpty()) {
                break;
            }
            velocity = new Vec3(next.get().x() - last.x(), next.get().y() - last.y(), 0);
            last = next.get();
            positions.add(new Vec3(last.x() + 0.5, last.y() + 0.5, 0));
        }
        return positions;
    }

    private static Optional<Patch.Fit> step(Patch patch, GreyImage image, Patch.Fit last, Vec3 shift) {
        Patch.Fit fit = patch.align(image, Patch.shifted(last.warp(), shift.x(), shift.y()), 0.06);
        return fit.correlation() > MIN_CORRELATION
                        && image.contains(fit.x(), fit.y(), HALF)
                        && Math.hypot(fit.x() - last.x() - shift.x(), fit.y() - last.y() - shift.y()) < HALF
                ? Optional.of(fit)
                : Optional.empty();
    }

    /** The shift near {@code expected}, in steps of two pixels, with the least squared difference around the patch. */
    private static Vec3 search(GreyImage from, GreyImage to, Patch.Fit at, Vec3 expected) {
        int x = (int) Math.round(at.x());
        int y = (int) Math.round(at.y());
        int radius = 2 * Math.max(6, Math.max(to.width(), to.height()) / 80);
        Vec3 best = expected;
        float least = Float.MAX_VALUE;
        for (int dy = (int) expected.y() - radius; dy <= expected.y() + radius; dy += 2) {
            for (int dx = (int) expected.x() - radius; dx <= expected.x() + radius; dx += 2) {
                if (from.contains(x, y, 6) && to.contains(x + dx, y + dy, 6)) {
                    float difference = difference(from, to, y * to.width() + x, dy * to.width() + dx, least);
                    if (difference < least) {
                        least = difference;
                        best = new Vec3(dx, dy, 0);
                    }
                }
            }
        }
        return best;
    }

    private static float difference(GreyImage from, GreyImage to, int centre, int shift, float giveUpAt) {
        float sum = 0;
        for (int row = -6; row <= 6 && sum < giveUpAt; row += 2) {
            for (int i = centre + row * to.width() - 6, end = i + 12; i <= end; i += 2) {
                float difference = from.values()[i] - to.values()[i + shift];
                sum += difference * difference;
            }
        }
        return sum;
    }
}
