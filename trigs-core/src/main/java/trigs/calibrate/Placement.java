package trigs.calibrate;

import java.util.List;
import java.util.Map;
import trigs.calibrate.RigCalibration.LeftOut;

/**
 * A rig, by whichever means it was placed.
 *
 * @param lenses in words, where the lenses come from
 * @param metric whether its lengths are metres
 * @param boardErrors for each camera that a board placed, the reprojection errors of the corners in pixels
 */
record Placement(
        Reconstruction rig,
        String lenses,
        Offsets offsets,
        List<LeftOut> leftOut,
        boolean metric,
        Map<Integer, double[]> boardErrors) {
    static Placement of(RigSolver.Solution solution) {
        return new Placement(
                solution.rig(),
                solution.lenses().describe(solution.rig().placed()),
                solution.offsets(),
                solution.leftOut(),
                false,
                Map.of());
    }

    /** With the offsets in whole frames if the cameras share a trigger, and counted from the last camera's start. */
    Placement timedFromLastStart(List<RigCamera> cameras) {
        return new Placement(
                rig,
                lenses,
                offsets.roundedIfTriggered(cameras, rig.placed()).fromLastStart(rig.placed()),
                leftOut,
                metric,
                boardErrors);
    }

    int count() {
        return rig.placed().size();
    }

    /** Why a camera is left out, in words that follow its name. */
    String cause(String name) {
        return leftOut.stream()
                .filter(camera -> camera.name().equals(name))
                .map(LeftOut::cause)
                .findFirst()
                .orElse("could be placed, but with too few others to be sure of it.");
    }
}
