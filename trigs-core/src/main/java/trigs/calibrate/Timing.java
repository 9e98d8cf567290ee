package trigs.calibrate;

import java.util.List;
import trigs.io.Reporter;
import trigs.math.Workers;

/** The offsets of a rig that was placed from other pictures than its footage, measured on what moves in that footage. */
final class Timing {
    private Timing() {}

    static Offsets of(
            Reconstruction rig, List<RigCamera> cameras, double maxOffset, Workers workers, Reporter reporter) {
        Offsets heard = Offsets.heard(cameras);
        if (maxOffset == 0 || rig.placed().size() < 2) {
            return heard;
        }
        Interval window = Synchroniser.window(cameras, heard, maxOffset, Synchroniser.SECONDS);
        Synchroniser synchroniser = new Synchroniser(cameras, heard, window, workers, reporter);
        return heard.with(synchroniser.offsets(rig, heard, maxOffset));
    }
}
