package trigs.track;

import java.util.function.DoubleFunction;
import trigs.math.Vec3;

/** One point on its way through the clip, forwards or backwards. */
final class Follower {
    /** Gaussians are widened by this many of their sizes to tell whether a point is on a still or a moving surface. */
    private static final double OWNING = 1;

    /** They are widened by this many to tell whether a point is still on a surface at all. */
    private static final double HOLDING = 2.5;

    private static final double MIN_COVER = 0.1;

    /** A point that goes less than this many of its Gaussians' sizes a second may be left to the still scene. */
    private static final double RESTING_SPEED = 8;

    /** The confidence has halved once the root of the summed squared scatter is this many of the Gaussians' sizes. */
    private static final double DOUBTFUL_DRIFT = 3;

    private enum State {
        NEW,
        /** Part of the still scene, so that no shadow or foot that passes over the point takes it along. */
        FIXED,
        MOVING,
        /** Has moved, and is now held by still Gaussians alone. */
        RESTING,
        LOST
    }

    private State state;
    private Vec3 position;
    private double squaredDrift;
    private double leastCover = 1;
    private boolean slow = true;

    Follower(Vec3 start) {
        position = start;
        state = Double.isFinite(start.length()) ? State.NEW : State.LOST;
    }

    boolean isLost() {
        return state == State.LOST;
    }

    /** What stands still in one segment may move in the next. */
    void enterSegment(Cloud still) {
        if (state == State.FIXED && still.around(position).cover(OWNING) < MIN_COVER) {
            state = State.NEW;
        }
    }

    /** Whether {@link #hop} will look at the moving Gaussians. */
    boolean needsMotion() {
        return state != State.LOST && state != State.FIXED;
    }

    /** From 1 down to 0 for a lost point. It never rises. */
    double confidence() {
        return isLost() ? 0 : leastCover / (1 + squaredDrift / (DOUBTFUL_DRIFT * DOUBTFUL_DRIFT));
    }

    /**
     * Goes from the clouds' time {@code from} to {@code to}, unless the point turns out to be lost.
     *
     * @return the point's position at any time of the hop
     */
    DoubleFunction<Vec3> hop(Cloud moving, Cloud still, double from, double to) {
        Vec3 start = position;
        if (!needsMotion()) {
            return time -> start;
        }
        Patch patch = moving.around(start);
        choose(patch, still);
        if (state != State.MOVING) {
            return time -> start;
        }
        Patch.Arrival arrival = patch.carry(to);
        position = arrival.position();
        squaredDrift += arrival.scatter() * arrival.scatter();
        slow = position.minus(start).length() <= RESTING_SPEED * patch.size() * Math.abs(to - from);
        return time -> time == from
                ? start
                : time == to ? arrival.position() : patch.carry(time).position();
    }

    private void choose(Patch moving, Cloud stillCloud) {
        double cover = moving.cover(HOLDING);
        if (state != State.MOVING || cover < MIN_COVER) {
            Patch still = stillCloud.around(position);
            if (cover >= MIN_COVER && moving.cover(OWNING) > still.cover(OWNING)) {
                state = State.MOVING;
            } else {
                cover = slow ? still.cover(HOLDING) : 0;
                state = cover < MIN_COVER ? State.LOST : state == State.NEW ? State.FIXED : State.RESTING;
            }
        }
        leastCover = Math.min(leastCover, cover);
    }
}
