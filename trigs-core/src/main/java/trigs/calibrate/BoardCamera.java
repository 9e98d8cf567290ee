package trigs.calibrate;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import trigs.camera.Pose;
import trigs.features.BoardPose;
import trigs.features.BoardScene.Mark;
import trigs.features.LensCamera;

/** One camera's own idea of where the board is, before it is tied to any other camera. */
final class BoardCamera {
    /** Poses are worked out at multiples of this many seconds, and offsets are first searched in such steps. */
    static final double TICK = 1.0 / 30;

    private final BoardPath path;
    private final LensCamera lens;
    private final Map<Long, Optional<Pose>> poses = new HashMap<>();

    BoardCamera(BoardPath path, LensCamera lens) {
        this.path = path;
        this.lens = lens;
    }

    BoardPath path() {
        return path;
    }

    LensCamera lens() {
        return lens;
    }

    /** The board's pose in this camera's axes, within half a tick of a time on its own clock. */
    synchronized Optional<Pose> boardAt(double time) {
        return poses.computeIfAbsent(Math.round(time / TICK), tick -> {
            List<Mark> marks = path.at(tick * TICK);
            return marks.isEmpty() ? Optional.empty() : BoardPose.of(marks, lens);
        });
    }
}
