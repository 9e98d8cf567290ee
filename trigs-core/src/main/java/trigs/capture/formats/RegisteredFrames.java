package trigs.capture.formats;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import trigs.camera.Pose;
import trigs.capture.calibration.CalibratedCamera;
import trigs.capture.files.Names;
import trigs.capture.files.PicturePattern;
import trigs.io.InputException;
import trigs.math.Vec3;

/**
 * Recognises a calibration that lists many frames of each fixed camera. The frames' names must group them by camera, and
 * the poses within each group must agree.
 */
final class RegisteredFrames {
    /** The most that a frame's centre may lie from its camera's centre, as a share of the distance to the nearest other camera. */
    private static final double MAX_SHIFT = 0.25;

    private static final double MAX_RADIANS = Math.toRadians(3);

    /** The share of the frames that must agree with their camera's pose. Structure from motion misplaces a few frames. */
    private static final double MIN_AGREEING = 0.7;

    /** Rules that take a camera's name from a picture's path, in the order in which they are tried. */
    private static final List<UnaryOperator<String>> NAMINGS = List.of(
            path -> path.replaceFirst("^(?:images/|frames/)?([^/]+)/.*", "$1"),
            path -> Names.stem(path.replaceFirst("(/images)?/[^/]*$", "")),
            Names::stem,
            path -> PicturePattern.camera("{camera}_{frame}", Names.stem(path)).orElse(path),
            path -> PicturePattern.camera("{frame}_{camera}", Names.stem(path)).orElse(path));

    private RegisteredFrames() {}

    /** One view for each camera, with the camera's name. The result is empty unless the views are frames of fixed cameras. */
    static Optional<List<CalibratedCamera>> cameras(List<CalibratedCamera> views) {
        try {
            return NAMINGS.stream()
                    .map(naming -> views.stream()
                            .collect(Collectors.groupingBy(
                                    view -> naming.apply(view.name()), LinkedHashMap::new, Collectors.toList())))
                    .filter(groups -> groups.size() > 1 && groups.size() < views.size())
                    .flatMap(groups -> ifFixed(groups).stream())
                    .findFirst();
        } catch (InputException reportedWhenThePoseIsUsed) {
            return Optional.empty();
        }
    }

    private static Optional<List<CalibratedCamera>> ifFixed(Map<String, List<CalibratedCamera>> groups) {
        List<CalibratedCamera> cameras = new ArrayList<>();
        groups.forEach((name, frames) -> cameras.add(middle(frames).withFootage(name, null)));
        List<Pose> poses = cameras.stream().map(camera -> camera.pose().get()).toList();
        long others = 0;
        long agreeing = 0;
        int index = 0;
        for (List<CalibratedCamera> frames : groups.values()) {
            int own = index++;
            Pose pose = poses.get(own);
            double spacing = IntStream.range(0, poses.size())
                    .filter(other -> other != own)
                    .mapToDouble(other -> distance(pose, poses.get(other)))
                    .min()
                    .orElseThrow();
            others += frames.size() - 1;
            agreeing += frames.stream()
                            .map(frame -> frame.pose().get())
                            .filter(other -> distance(pose, other) <= MAX_SHIFT * spacing
                                    && other.forward().minus(pose.forward()).length() < MAX_RADIANS)
                            .count()
                    - 1;
        }
        return agreeing >= MIN_AGREEING * others ? Optional.of(cameras) : Optional.empty();
    }

    /** The frame whose centre lies nearest to the median of all the frames' centres. */
    private static CalibratedCamera middle(List<CalibratedCamera> frames) {
        List<Vec3> centres =
                frames.stream().map(frame -> frame.pose().get().centre()).toList();
        double[] median = IntStream.range(0, 3)
                .mapToDouble(axis -> centres.stream()
                        .mapToDouble(centre -> centre.get(axis))
                        .sorted()
                        .toArray()[centres.size() / 2])
                .toArray();
        Vec3 target = new Vec3(median[0], median[1], median[2]);
        return frames.get(centres.indexOf(Collections.min(
                centres,
                Comparator.comparingDouble(centre -> centre.minus(target).length()))));
    }

    private static double distance(Pose a, Pose b) {
        return a.centre().minus(b.centre()).length();
    }
}
