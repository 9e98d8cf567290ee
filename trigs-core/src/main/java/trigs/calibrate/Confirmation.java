package trigs.calibrate;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import trigs.calibrate.RigCalibration.Source;
import trigs.features.Matches;
import trigs.math.Vec3;

/**
 * Tests the placed cameras against evidence that did not place them. Where walls repeat themselves, as a dome's do, a
 * camera can fit a wrong place to a tenth of a pixel. The moving subject is unique, so a camera whose offset was
 * measured from the subject is confirmed.
 *
 * @param still the matches of what stands still
 * @param seeingMotion the cameras that see enough moving features to measure a time offset
 */
record Confirmation(
        Reconstruction rig, MatchGraph still, List<Integer> seeingMotion, Offsets offsets, double maxOffset) {
    /** The cosine of the angle within which two cameras surely match on a subject that both see. */
    private static final double SAME_WAY = Math.cos(Math.toRadians(40));

    /** The epipolar error allowed to a match. A well placed camera passes even if its lens is poorly known. */
    private static final double PIXELS = 4;

    /** The cameras that should be left out, each with the cause in words that follow its name. */
    Map<Integer, String> doubts() {
        Map<Integer, String> doubts = new TreeMap<>();
        boolean repeats = rig.placed().stream().anyMatch(camera -> disagreeing(camera) > 0);
        for (int camera : rig.placed()) {
            Source source = offsets.sources().get(camera);
            if (source == Source.PICTURES) {
                continue;
            }
            if (seeingMotion.contains(camera) ? repeats : 2 * disagreeing(camera) > agreeing(camera)) {
                doubts.put(
                        camera,
                        "may be misplaced: the scene repeats itself, and nothing that moves confirms its place. If its"
                                + " video starts seconds from the others, raise --max-offset." + CameraPruning.REMEDY);
            } else if (source == Source.NONE
                    && maxOffset > 0
                    && seeingMotion.contains(camera)
                    && hasNeighbourSeeingMotion(camera)) {
                doubts.put(
                        camera,
                        "sees things move that agree with its neighbours' at no one offset within " + maxOffset
                                + " s. If the videos start further apart, raise --max-offset; if they start together,"
                                + " give --max-offset 0. Else it shows another take.");
            }
        }
        return doubts;
    }

    private boolean hasNeighbourSeeingMotion(int camera) {
        Vec3 forward = rig.cameras().get(camera).pose().forward();
        return rig.placed().stream()
                .filter(other -> other != camera && seeingMotion.contains(other))
                .anyMatch(other -> rig.cameras().get(other).pose().forward().dot(forward) > SAME_WAY);
    }

    private int agreeing(int camera) {
        return edges(camera).stream().mapToInt(this::agreeing).sum();
    }

    /** Counts a camera's matches in pairs that fit some epipolar geometry well, but not the rig's. */
    private int disagreeing(int camera) {
        return edges(camera).stream()
                .filter(edge -> edge.verified() >= MatchGraph.MIN_VERIFIED && 2 * agreeing(edge) < edge.verified())
                .mapToInt(MatchGraph.Edge::verified)
                .sum();
    }

    private List<MatchGraph.Edge> edges(int camera) {
        return still.of(camera).stream()
                .filter(edge -> rig.placed().contains(edge.other(camera)))
                .toList();
    }

    private int agreeing(MatchGraph.Edge edge) {
        Matches matches = edge.matches();
        return matches.agreeing(
                        rig.cameras().get(matches.first()), rig.cameras().get(matches.second()), PIXELS)
                .count();
    }
}
