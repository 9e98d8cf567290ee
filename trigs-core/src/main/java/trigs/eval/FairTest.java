package trigs.eval;

import java.nio.file.Path;
import trigs.camera.Feed;
import trigs.camera.Pose;
import trigs.camera.Rig;
import trigs.checkpoint.Model;
import trigs.config.SceneConfig;
import trigs.io.InputException;
import trigs.io.Reporter;

/** The rules that keep a score honest: a model is scored on cameras that it never saw, over the time that it learnt. */
public final class FairTest {
    /** The shift as a share of the rig's size, plus the turn in radians. */
    private static final double POSE_TOLERANCE = 1e-4;

    private FairTest() {}

    /** A model's time starts at its first trained frame, so another start would compare different instants. */
    public static void requireSameStart(Path checkpoint, SceneConfig trained, SceneConfig scored) {
        if (scored.startFrame() != trained.startFrame()) {
            throw new InputException(
                    checkpoint, "was trained from frame " + trained.startFrame() + ". Leave --start-frame out.");
        }
    }

    /** Refuses to score {@code model} on {@code rig}, the cameras of {@code scene}, unless the test is fair. */
    public static void require(Path checkpoint, Model model, SceneConfig scene, Rig rig, Reporter reporter) {
        if (rig.heldOut().isEmpty()) {
            throw new InputException(
                    checkpoint,
                    "its scene holds no camera out, so there is nothing to score. Train with --test-cameras NAME.");
        }
        Rig trained = model.rig();
        if (trained == null) {
            return;
        }
        for (Feed feed : rig.heldOut()) {
            if (trained.feed(feed.name()).filter(seen -> !seen.heldOut()).isPresent()) {
                throw new InputException(
                        checkpoint,
                        "was trained on camera " + feed.name()
                                + ", so it cannot be scored there. Leave --test-cameras out.");
            }
        }
        if (rig.frames() > trained.frames() || Math.abs(rig.fps() / trained.fps() - 1) > 1e-6) {
            throw new InputException(
                    checkpoint,
                    "was trained on " + trained.frames() + " frames at " + trained.fps()
                            + " fps. Leave --frames and --fps out.");
        }
        // Captures of one studio share their cameras' names, so the wrong one would be scored without complaint.
        rig.heldOut().stream()
                .filter(feed -> hasMoved(feed, trained))
                .findFirst()
                .ifPresent(
                        feed -> reporter.warn(scene.folder() + ": camera " + feed.name() + " is not where it was when "
                                + checkpoint + " was trained. Check that this is the same capture and calibration."));
    }

    private static boolean hasMoved(Feed feed, Rig trained) {
        Pose is = feed.camera().pose();
        return trained.feed(feed.name())
                .map(then -> then.camera().pose())
                .filter(was -> was.centre().minus(is.centre()).length() / trained.extent()
                                + was.forward().minus(is.forward()).length()
                        > POSE_TOLERANCE)
                .isPresent();
    }
}
