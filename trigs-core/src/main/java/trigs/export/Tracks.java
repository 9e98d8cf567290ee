package trigs.export;

import java.nio.file.Path;
import trigs.io.Reporter;
import trigs.model.Gaussians;
import trigs.motion.Trajectory;

/** The Gaussians' trajectories as a NumPy array. */
public final class Tracks {
    private Tracks() {}

    /**
     * Writes [times][Gaussians][x, y, z, opacity] in the capture's world, in the order of the 4D PLY. The values are float32, or
     * float64 for a model that has an origin.
     */
    public static void write(Gaussians gaussians, double[] times, Path file, Reporter reporter) {
        TrackFile.write(file, times.length, gaussians.count(), gaussians.origin(), reporter, (frame, row) -> {
            Trajectory path = new Trajectory(gaussians, row);
            return new TrackFile.Sample(
                    path.mean(times[frame]), gaussians.isSound(row) ? path.opacity(times[frame]) : 0);
        });
    }
}
