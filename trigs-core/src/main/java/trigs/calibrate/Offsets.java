package trigs.calibrate;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import trigs.calibrate.RigCalibration.Source;
import trigs.features.TimeOffsets.Offset;
import trigs.math.Median;

/** Each camera's time offset in seconds, where true time = own time - offset, and what it was measured from. */
record Offsets(double[] seconds, List<Source> sources) {
    /** Cameras whose offsets lie this close to whole frames on average, and three times that at most, are triggered together. */
    private static final double TRIGGERED_FRAMES = 0.06;

    /** By the sound. A camera that it does not place is guessed to start with the median one. */
    static Offsets heard(List<RigCamera> cameras) {
        double middle =
                Median.upper(cameras.stream().mapToDouble(RigCamera::heard).filter(Double::isFinite), 0);
        return new Offsets(
                cameras.stream()
                        .mapToDouble(camera -> Double.isNaN(camera.heard()) ? 0 : camera.heard() - middle)
                        .toArray(),
                cameras.stream()
                        .map(camera -> Double.isNaN(camera.heard()) ? Source.NONE : Source.SOUND)
                        .toList());
    }

    /** With those that the pictures measured in place of these, on the clock of the cameras that both measured. */
    Offsets with(List<Offset> seen) {
        double shift = Median.upper(
                IntStream.range(0, seconds.length)
                        .filter(camera -> seen.get(camera).measured() && sources.get(camera) == Source.SOUND)
                        .mapToDouble(camera -> seen.get(camera).seconds() - seconds[camera]),
                0);
        return new Offsets(
                IntStream.range(0, seconds.length)
                        .mapToDouble(camera ->
                                seen.get(camera).measured() ? seen.get(camera).seconds() - shift : seconds[camera])
                        .toArray(),
                IntStream.range(0, seconds.length)
                        .mapToObj(camera -> seen.get(camera).measured() ? Source.PICTURES : sources.get(camera))
                        .toList());
    }

    /** These for some cameras, and {@code others} for the rest. */
    Offsets keeping(List<Integer> cameras, Offsets others) {
        List<Offsets> chosen = IntStream.range(0, seconds.length)
                .mapToObj(camera -> cameras.contains(camera) ? this : others)
                .toList();
        return new Offsets(
                IntStream.range(0, seconds.length)
                        .mapToDouble(camera -> chosen.get(camera).seconds[camera])
                        .toArray(),
                IntStream.range(0, seconds.length)
                        .mapToObj(camera -> chosen.get(camera).sources.get(camera))
                        .toList());
    }

    /** NaN for the cameras that the pictures did not measure. */
    double[] fromPictures() {
        return IntStream.range(0, seconds.length)
                .mapToDouble(camera -> sources.get(camera) == Source.PICTURES ? seconds[camera] : Double.NaN)
                .toArray();
    }

    /** Shifted so that true time begins when the last of these cameras starts. */
    Offsets fromLastStart(List<Integer> cameras) {
        double least =
                cameras.stream().mapToDouble(camera -> seconds[camera]).min().orElse(0);
        return new Offsets(Arrays.stream(seconds).map(each -> each - least).toArray(), sources);
    }

    /** Rounded to whole frames if the rig's cameras are triggered together, since what is left is then only error. */
    Offsets roundedIfTriggered(List<RigCamera> cameras, List<Integer> placed) {
        double fps = placed.stream()
                .mapToDouble(camera -> cameras.get(camera).footage().fps())
                .max()
                .orElse(1);
        // Only differences of offsets mean anything, so whole frames are counted from their mean phase.
        double phase = StrictMath.atan2(
                        placed.stream()
                                .mapToDouble(camera -> StrictMath.sin(2 * Math.PI * fps * seconds[camera]))
                                .sum(),
                        placed.stream()
                                .mapToDouble(camera -> StrictMath.cos(2 * Math.PI * fps * seconds[camera]))
                                .sum())
                / (2 * Math.PI);
        double[] frames = Arrays.stream(seconds).map(each -> each * fps - phase).toArray();
        DoubleSummaryStatistics misses = placed.stream()
                .mapToDouble(camera -> Math.abs(frames[camera] - Math.rint(frames[camera])))
                .summaryStatistics();
        boolean triggered =
                placed.stream().allMatch(camera -> cameras.get(camera).footage().fps() == fps)
                        && misses.getAverage() < TRIGGERED_FRAMES
                        && misses.getMax() < 3 * TRIGGERED_FRAMES;
        return triggered
                ? new Offsets(
                        Arrays.stream(frames)
                                .map(each -> Math.round(each) / fps)
                                .toArray(),
                        sources)
                : this;
    }
}
