package trigs.calibrate;

import java.util.List;
import trigs.io.Reporter;
import trigs.math.Median;
import trigs.math.Workers;

/** The offsets of a rig that was placed from other pictures than its footage, measured on what moves in that footage. */
final class Timing {
    /** Half the window in which features are followed: at least these seconds, and this many times the largest offset. */
    private static final double MIN_HALF_WINDOW = 2;

    private static final double HALF_WINDOW_FACTOR = 1.5;

    private Timing() {}

    static Offsets of(
            Reconstruction rig, List<RigCamera> cameras, double maxOffset, Workers workers, Reporter reporter) {
        Offsets heard = Offsets.heard(cameras);
        if (maxOffset == 0 || rig.placed().size() < 2) {
            return heard;
        }
        double middle = Median.upper(
                rig.placed().stream()
                        .mapToDouble(camera -> cameras.get(camera).part().at(0.5) - heard.seconds()[camera]),
                0);
        double half = Math.max(MIN_HALF_WINDOW, HALF_WINDOW_FACTOR * maxOffset);
        Synchroniser synchroniser =
                new Synchroniser(cameras, heard, new Interval(middle - half, middle + half), workers, reporter);
        return heard.with(synchroniser.offsets(rig, heard, maxOffset));
    }
}
