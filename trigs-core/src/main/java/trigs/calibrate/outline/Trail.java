package trigs.calibrate.outline;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import trigs.math.Vec3;

/** One region through successive frames, from frame {@code first}. */
record Trail(int first, List<Region> regions) {
    static final int MIN_FRAMES = 5;

    /** From one frame to the next, a region's radius changes by less than this factor, and its colour by less than this. */
    private static final double MAX_GROWTH = 1.3;

    private static final double MAX_COLOUR_CHANGE = 14;

    private record Step(Trail trail, int region, double cost) {}

    /** Joins the regions of successive frames, whose positions are in pixels. */
    static List<Trail> through(List<List<Region>> frames) {
        List<Trail> all = new ArrayList<>();
        List<Trail> open = List.of();
        for (int frame = 0; frame < frames.size(); frame++) {
            List<Region> regions = frames.get(frame);
            List<Step> steps = new ArrayList<>();
            for (Trail trail : open) {
                for (int i = 0; i < regions.size(); i++) {
                    double cost = trail.cost(regions.get(i));
                    if (cost < 1) {
                        steps.add(new Step(trail, i, cost));
                    }
                }
            }
            steps.sort(Comparator.comparingDouble(Step::cost));
            boolean[] taken = new boolean[regions.size()];
            open = new ArrayList<>();
            for (Step step : steps) {
                if (!taken[step.region] && step.trail.end() == frame) {
                    taken[step.region] = true;
                    step.trail.regions.add(regions.get(step.region));
                    open.add(step.trail);
                }
            }
            for (int i = 0; i < regions.size(); i++) {
                if (!taken[i]) {
                    Trail begun = new Trail(frame, new ArrayList<>(List.of(regions.get(i))));
                    open.add(begun);
                    all.add(begun);
                }
            }
        }
        return all.stream().filter(trail -> trail.regions.size() >= MIN_FRAMES).toList();
    }

    /** The frame after the last. */
    int end() {
        return first + regions.size();
    }

    Region at(int frame) {
        return regions.get(frame - first);
    }

    /** How far the centre moves in a frame. */
    Vec3 velocity(int frame) {
        int before = Math.max(first, frame - 1);
        int after = Math.min(end() - 1, frame + 1);
        return at(after).centre().minus(at(before).centre()).times(1.0 / Math.max(1, after - before));
    }

    /** Below 1 if a region of the next frame may continue the trail. */
    private double cost(Region next) {
        Region last = at(end() - 1);
        if (last.kind() != next.kind()) {
            return Double.POSITIVE_INFINITY;
        }
        Vec3 velocity = velocity(end() - 1);
        double reach = regions.size() == 1 ? 6 + 1.5 * last.radius() : 3 + 0.4 * (last.radius() + velocity.length());
        double moved = next.centre().minus(last.centre()).minus(velocity).length() / reach;
        double grown = (next.radius() - last.radius()) / ((MAX_GROWTH - 1) * Math.min(next.radius(), last.radius()));
        double tinted = next.colour().minus(last.colour()).length() / MAX_COLOUR_CHANGE;
        return moved * moved + grown * grown + tinted * tinted;
    }
}
