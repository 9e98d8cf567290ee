package trigs.features;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import trigs.image.Picture;
import trigs.math.Mat3;

/** Detects that a camera has moved. Its whole picture then shifts, which a moving subject does not cause. */
public final class CameraMotion {
    /** The smallest shift, in pixels, that counts as a move. */
    private static final double MIN_SHIFT = 1.2;

    private static final int GRID = 12;
    private static final int HALF = 7;
    private static final int FEATURES = 1000;

    /** Of the 4 x 4 parts of the picture, this many must have shifted. */
    private static final int MIN_PARTS = 7;

    /** The picture of frame {@code frame} lies this many pixels from that of the middle frame. */
    public record Shift(int frame, double pixels) {}

    private record Probe(Patch patch, Patch.Fit home) {}

    private CameraMotion() {}

    /** The first frame whose picture is shifted against the middle frame's. */
    public static Optional<Shift> find(List<Picture> frames) {
        Picture middle = frames.get(frames.size() / 2);
        List<Probe> probes = probes(GreyImage.of(middle).blurred(1));
        List<Features> reference = new ArrayList<>();
        for (int frame = 0; frame < frames.size(); frame++) {
            if (mostlyStay(probes, GreyImage.of(frames.get(frame)).blurred(1))) {
                continue;
            }
            if (reference.isEmpty()) {
                reference.add(Features.detect(middle, FEATURES));
            }
            List<Features> both = List.of(reference.get(0), Features.detect(frames.get(frame), FEATURES));
            double pixels = shift(Matches.between(both, 0, 1).list(), middle);
            if (pixels > 0) {
                return Optional.of(new Shift(frame, pixels));
            }
        }
        return Optional.empty();
    }

    private static List<Probe> probes(GreyImage image) {
        List<Probe> probes = new ArrayList<>();
        for (int row = 1; row < GRID; row++) {
            for (int column = 1; column < GRID; column++) {
                Mat3 warp = Patch.square(
                        image.width() * (double) column / GRID, image.height() * (double) row / GRID, 1.5 * HALF);
                probes.add(new Probe(new Patch(image, warp, HALF), new Patch.Fit(warp, 1)));
            }
        }
        return probes;
    }

    /** Whether most patches are found where they were. This quick test spares most frames the matching. */
    private static boolean mostlyStay(List<Probe> probes, GreyImage image) {
        int stayed = 0;
        int left = 0;
        for (Probe probe : probes) {
            Patch.Fit fit = probe.patch.align(image, probe.home.warp(), 0.05);
            if (fit.correlation() > 0.9 && probe.patch.deviation(fit) < 0.02) {
                boolean stays = Math.hypot(fit.x() - probe.home.x(), fit.y() - probe.home.y()) < MIN_SHIFT / 2;
                stayed += stays ? 1 : 0;
                left += stays ? 0 : 1;
            }
        }
        return stayed >= 8 && stayed > left;
    }

    /** The matches' median shift if most have shifted, all over the picture; else zero. */
    private static double shift(List<Match> matches, Picture picture) {
        List<Match> shifted =
                matches.stream().filter(match -> length(match) > MIN_SHIFT).toList();
        long parts = shifted.stream()
                .mapToInt(match -> (int) (4 * match.first().y() / picture.height()) * 4
                        + (int) (4 * match.first().x() / picture.width()))
                .distinct()
                .count();
        return parts >= MIN_PARTS && shifted.size() >= Math.max(20, 0.6 * matches.size())
                ? shifted.stream().mapToDouble(CameraMotion::length).sorted().toArray()[shifted.size() / 2]
                : 0;
    }

    private static double length(Match match) {
        return Math.hypot(
                match.second().x() - match.first().x(),
                match.second().y() - match.first().y());
    }
}
