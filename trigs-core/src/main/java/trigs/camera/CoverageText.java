package trigs.camera;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import trigs.api.Internal;
import trigs.camera.Coverage.Arc;
import trigs.camera.Coverage.Bearing;

/** The {@link Coverage} of a rig's training cameras, in words for its user. */
@Internal
public final class CoverageText {
    private static final int MIN_CAMERAS = 3;
    private static final int ITEMS_SHOWN = 6;

    private CoverageText() {}

    /** From which directions the result can be trusted. */
    public static String trusted(Rig rig) {
        if (rig.training().isEmpty()) {
            return "No view can be trusted, for no camera is for training.";
        }
        String where = Coverage.of(rig.training())
                .map(CoverageText::directions)
                .orElse(
                        rig.training().size() == 1
                                ? "only from where the one camera stands"
                                : "from among the cameras, facing as they do; they circle no one subject");
        boolean oneAtATime = rig.frames() > 1
                && rig.training().size() > 1
                && rig.training().stream().map(Feed::start).distinct().count()
                        == rig.training().size()
                && !rig.isMultiViewVideo();
        return "Views can be trusted " + where + "."
                + (oneAtATime ? " What moves can be trusted only from near where the camera was at that moment." : "");
    }

    /** Why the coverage is too thin, and what would help. Empty if it is not. */
    public static Optional<String> warning(Rig rig) {
        int count = rig.training().size();
        Optional<Coverage> thin =
                Coverage.of(rig.training()).filter(coverage -> !coverage.gaps().isEmpty());
        if (thin.isPresent()) {
            return Optional.of(gapWarning(rig, thin.get()));
        }
        if (count == 0 || count >= MIN_CAMERAS) {
            return Optional.empty();
        }
        return Optional.of("the coverage is thin: "
                + (count == 1 ? "one training camera gives no" : "two training cameras give little")
                + " hold on depth. Use three or more, and better eight"
                + (rig.heldOut().isEmpty() ? "." : ", or hold fewer out."));
    }

    /** Such as "from a through b to c", or "beside a" for a lone camera. */
    public static String place(Arc arc) {
        List<Bearing> cameras = arc.cameras();
        if (cameras.size() == 1) {
            return "beside " + name(arc.first());
        }
        // The middle camera tells which way round the arc goes.
        return "from " + name(arc.first())
                + (cameras.size() > 2 ? " through " + name(cameras.get(cameras.size() / 2)) : "") + " to "
                + name(arc.last());
    }

    private static String gapWarning(Rig rig, Coverage coverage) {
        List<String> gaps = coverage.gaps().stream()
                .map(gap -> name(gap.first()) + " and " + name(gap.last()) + " (" + degrees(gap.degrees()) + ")")
                .toList();
        int missing = coverage.missingCameras();
        boolean heldOutHelp = Coverage.of(rig.feeds())
                .filter(all -> all.missingCameras() < missing)
                .isPresent();
        return "the coverage is thin: neighbours should be at most " + degrees(Coverage.MAX_STEP)
                + " apart round the subject, and these are not: " + listed(gaps)
                + ". Seen from between them, the subject may blur, break up or appear twice. "
                + (heldOutHelp ? "Train on the held-out cameras too, or film" : "Keep to the trusted views, or film")
                + " from " + missing + (missing == 1 ? " more place" : " more places")
                + " in between, or move the cameras into a closer arc.";
    }

    private static String directions(Coverage coverage) {
        long lowest = Math.round(coverage.lowest());
        long highest = Math.round(coverage.highest());
        String heights = ", at " + (lowest == highest ? "" : lowest + " to ") + highest + " degrees of elevation";
        if (coverage.isAllRound()) {
            return "from all round the subject" + heights;
        }
        List<String> parts = new ArrayList<>();
        List<String> lone = new ArrayList<>();
        for (Arc arc : coverage.trusted()) {
            if (arc.cameras().size() == 1) {
                lone.add(name(arc.first()));
            } else {
                parts.add("over the " + degrees(arc.degrees()) + " " + place(arc));
            }
        }
        if (!lone.isEmpty()) {
            parts.add("within " + degrees(Coverage.BESIDE) + " of " + listed(lone));
        }
        return (coverage.gaps().isEmpty() ? "" : "only ") + String.join(" and ", parts) + heights;
    }

    private static String listed(List<String> items) {
        return items.stream().limit(ITEMS_SHOWN).collect(Collectors.joining(", "))
                + (items.size() > ITEMS_SHOWN ? ", ..." : "");
    }

    private static String degrees(double angle) {
        return Math.round(angle) + (Math.round(angle) == 1 ? " degree" : " degrees");
    }

    /** A control character would command the terminal. */
    private static String name(Bearing camera) {
        return camera.feed().name().replaceAll("\\p{Cc}", "?");
    }
}
