package trigs.init.seeding;

import java.util.Arrays;
import java.util.List;
import trigs.init.points.Surfel;
import trigs.init.tracking.Keyframe;
import trigs.init.tracking.RigidMotion;
import trigs.math.Workers;

/**
 * Chooses at which keyframes each piece of surface is seeded, so that one layer of Gaussians covers it at any time.
 * Seeds with the longest spans are placed first, and shorter ones fill the times left. A steady wheel is thus seeded
 * seldom, and gets far finer Gaussians from the same budget.
 */
final class KeyframeSelection {
    /** The span of a surfel that is not seeded, because another keyframe's seeds cover it. */
    static final int COVERED = -1;

    private static final int UNASSIGNED = -2;

    /** [keyframe][surfel]: the same piece of surface one keyframe earlier or later, or -1. */
    private final int[][] earlier;

    private final int[][] later;

    /** [keyframe][surfel]: over how many keyframes each way its seed lives, or COVERED or UNASSIGNED. */
    private final int[][] spans;

    private final List<Keyframe> keyframes;

    private KeyframeSelection(List<Keyframe> keyframes, Workers workers) {
        this.keyframes = keyframes;
        earlier = new int[keyframes.size()][];
        later = new int[keyframes.size()][];
        spans = new int[keyframes.size()][];
        workers.forEach(keyframes.size(), (index, worker) -> {
            earlier[index] = links(index, index - 1);
            later[index] = links(index, index + 1);
            spans[index] = new int[later[index].length];
            Arrays.fill(spans[index], UNASSIGNED);
        });
    }

    /** [keyframe][surfel]: over how many keyframes each way its seed lives, or {@link #COVERED}. */
    static int[][] plan(List<Keyframe> keyframes, Workers workers) {
        KeyframeSelection plan = new KeyframeSelection(keyframes, workers);
        for (int span = Math.min(Lifetimes.MAX_SPAN, keyframes.size() / 2); span >= 0; span--) {
            for (int index = span; index < keyframes.size() - span / 2; index++) {
                plan.assign(index, span);
            }
        }
        return plan.spans;
    }

    /** Moves each surfel to another keyframe's time, and finds the nearest surfel there. */
    private int[] links(int from, int to) {
        Keyframe keyframe = keyframes.get(from);
        int[] links = new int[keyframe.surfels.size()];
        Arrays.fill(links, -1);
        for (int i = 0; i < links.length && to >= 0 && to < keyframes.size(); i++) {
            Surfel surfel = keyframe.surfels.get(i);
            Keyframe other = keyframes.get(to);
            RigidMotion carried =
                    keyframe.clusterOfSurfel.get(i).motion.at(surfel.position()).after(other.time - keyframe.time);
            links[i] = other.tree.nearest(carried.position(), surfel.sampleDistance() + 2 * surfel.pixelSize());
        }
        return links;
    }

    private void assign(int index, int span) {
        boolean[] seeded = new boolean[spans[index].length];
        for (int i = 0; i < seeded.length; i++) {
            seeded[i] = spans[index][i] == UNASSIGNED
                    && keyframes.get(index).clusterOfSurfel.get(i).span >= span
                    && isUnassigned(index, i, -1, span)
                    && isUnassigned(index, i, 1, span);
            spans[index][i] = seeded[i] ? span : spans[index][i];
        }
        cover(index, seeded, -1, span);
        cover(index, seeded, 1, span);
    }

    /** Whether the surfel's surface has no seeds yet for {@code span} keyframes, or until it goes out of sight. */
    private boolean isUnassigned(int index, int surfel, int direction, int span) {
        int at = surfel;
        for (int step = 0; step < span && at >= 0; step++) {
            at = (direction < 0 ? earlier : later)[index + step * direction][at];
            if (at >= 0 && spans[index + (step + 1) * direction][at] != UNASSIGNED) {
                return false;
            }
        }
        return true;
    }

    /** Follows the new seeds' surfaces through their span in one direction, and marks the surfels there as covered. */
    private void cover(int index, boolean[] seeded, int direction, int span) {
        boolean[] reached = seeded;
        for (int k = index + direction; Math.abs(k - index) <= span && k >= 0 && k < spans.length; k += direction) {
            int[] back = (direction < 0 ? later : earlier)[k];
            boolean[] next = new boolean[back.length];
            for (int i = 0; i < back.length; i++) {
                next[i] = back[i] >= 0 && reached[back[i]];
                spans[k][i] = next[i] && spans[k][i] == UNASSIGNED ? COVERED : spans[k][i];
            }
            reached = next;
        }
    }
}
