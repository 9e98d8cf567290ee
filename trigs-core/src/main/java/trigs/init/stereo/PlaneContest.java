package trigs.init.stereo;

import trigs.init.views.ImagePyramid;

/**
 * Keeps the best of the planes that are offered for one node, called the leader. A plane's cost is a weighted mean of
 * its three lowest costs in the source views, since the other views may not see the surface. Most planes lose, so a
 * plane is dropped as soon as its first views show that it is unlikely to win.
 */
final class PlaneContest {
    /** A leader of higher cost is no match, unless other views have verified it. */
    private static final float UNMATCHED_COST = 0.55f;

    // A node is compared with SOURCE_VIEWS other views, and with more while it is unmatched.
    private static final int SOURCE_VIEWS = 4;
    private static final int SOURCE_VIEWS_WHILE_UNMATCHED = 8;

    /** The weights of a plane's three lowest costs. */
    private static final float[] WEIGHTS = {0.45f, 0.35f, 0.2f};

    /** A plane is assumed to beat the leader by at most this share of the cost, in the views not yet compared. */
    private static final float HOPE = 0.2f;

    // The leader, in the form that DepthMap stores.
    float inverseDepth;
    float slopeX;
    float slopeY;

    /** The leader's photometric cost. */
    float cost;

    /** The leader's cost plus its prior. */
    private float total;

    private final PatchScorer scorer;
    private final SourceView[] sources;

    /** The source views that are compared at this node, as indices. */
    private final int[] chosen = new int[SOURCE_VIEWS_WHILE_UNMATCHED];

    private int chosenCount;
    private boolean verified;
    private Ranking leader = new Ranking();
    private Ranking challenger = new Ranking();

    /** A plane's three lowest costs in rising order, and their source views. */
    private static final class Ranking {
        final float[] costs = new float[3];
        final int[] views = new int[3];

        void clear() {
            for (int place = 0; place < 3; place++) {
                costs[place] = Float.MAX_VALUE;
                views[place] = -1;
            }
        }

        void add(int view, float cost) {
            int place = 3;
            for (; place > 0 && cost < costs[place - 1]; place--) {
                if (place < 3) {
                    costs[place] = costs[place - 1];
                    views[place] = views[place - 1];
                }
            }
            if (place < 3) {
                costs[place] = cost;
                views[place] = view;
            }
        }

        float cost(int place) {
            return costs[place] < PatchScorer.NO_MATCH ? costs[place] : PatchScorer.NO_MATCH;
        }

        float mean() {
            return WEIGHTS[0] * cost(0) + WEIGHTS[1] * cost(1) + WEIGHTS[2] * cost(2);
        }
    }

    /** {@code sources} are in order of preference. */
    PlaneContest(ImagePyramid image, SourceView[] sources) {
        scorer = new PatchScorer(image);
        this.sources = sources;
    }

    /** Starts with the node's own plane as the leader. {@code prior} is added to that plane's cost. */
    void begin(DepthMap map, int node, float prior) {
        scorer.begin(map, node);
        inverseDepth = map.inverseDepth[node];
        slopeX = map.slopeX[node];
        slopeY = map.slopeY[node];
        verified = map.verified[node];
        boolean unmatched = inverseDepth == 0 || (map.cost[node] > UNMATCHED_COST && !verified);
        int limit = unmatched ? SOURCE_VIEWS_WHILE_UNMATCHED : SOURCE_VIEWS;
        chosenCount = 0;
        leader.clear();
        for (int view = 0; view < sources.length && chosenCount < limit; view++) {
            if (inverseDepth == 0) {
                chosen[chosenCount++] = view;
            } else if ((unmatched && view < SOURCE_VIEWS) || scorer.sees(sources[view], inverseDepth, slopeX, slopeY)) {
                chosen[chosenCount++] = view;
                leader.add(view, scorer.cost(sources[view], inverseDepth, slopeX, slopeY, leader.costs[2]));
            }
        }
        cost = leader.mean();
        total = inverseDepth == 0 ? Float.MAX_VALUE : cost + prior;
    }

    boolean isMatched() {
        return inverseDepth > 0 && (cost <= UNMATCHED_COST || verified);
    }

    /** Makes a plane the leader if its cost plus {@code prior} is lower. A guess must look like a match at once. */
    void offer(float newInverseDepth, float newSlopeX, float newSlopeY, float prior, boolean isGuess) {
        challenger.clear();
        float allowance = total - prior;
        boolean hopeful = isMatched() && leader.views[2] >= 0
                ? compareInLeadersViews(newInverseDepth, newSlopeX, newSlopeY, allowance)
                : compareInAllViews(
                        newInverseDepth,
                        newSlopeX,
                        newSlopeY,
                        isGuess && inverseDepth > 0 && allowance > UNMATCHED_COST ? UNMATCHED_COST : allowance);
        if (hopeful && challenger.mean() < allowance) {
            Ranking former = leader;
            leader = challenger;
            challenger = former;
            inverseDepth = newInverseDepth;
            slopeX = newSlopeX;
            slopeY = newSlopeY;
            cost = leader.mean();
            total = cost + prior;
        }
    }

    /** Compares a plane in the leader's three best views. Returns false once the plane is unlikely to beat the bound. */
    private boolean compareInLeadersViews(float newInverseDepth, float newSlopeX, float newSlopeY, float bound) {
        float spent = 0;
        float leadersRest = cost;
        for (int place = 0; place < 3; place++) {
            leadersRest -= WEIGHTS[place] * leader.cost(place);
            float limit = (bound - spent - (1 - HOPE) * leadersRest) / WEIGHTS[place];
            if (limit < 0) {
                return false;
            }
            int view = leader.views[place];
            float viewCost = scorer.cost(sources[view], newInverseDepth, newSlopeX, newSlopeY, limit);
            if (viewCost > limit) {
                return false;
            }
            challenger.add(view, viewCost);
            spent += WEIGHTS[place] * viewCost;
        }
        return true;
    }

    /** Returns false if none of the first three views, or fewer than two of the first five, cost under the bound. */
    private boolean compareInAllViews(float newInverseDepth, float newSlopeX, float newSlopeY, float bound) {
        for (int i = 0; i < chosenCount; i++) {
            if ((i == 3 && challenger.cost(0) > bound) || (i == 5 && challenger.cost(1) > bound)) {
                return false;
            }
            challenger.add(
                    chosen[i],
                    scorer.cost(sources[chosen[i]], newInverseDepth, newSlopeX, newSlopeY, challenger.costs[2]));
        }
        return true;
    }
}
